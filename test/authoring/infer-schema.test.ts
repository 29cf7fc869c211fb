import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { inferSchema } from '../../src/authoring/infer-schema.js';
import { yamlScalar } from '../../src/authoring/yaml-scalar.js';
import { silentLog } from '../../src/log.js';
import { parseYaml } from '../../src/yaml/yaml-file.js';
import { writeFiles } from '../support/folder.js';
import { projectWith } from '../support/project.js';
import { patients, patientsCsv } from './patients.js';

/** Infers a schema, and runs a stage that loads the file with it. */
async function inferred(content, name = 'data.csv', options = {}) {
  const project = projectWith({ s: { load: { path: name, schema: 'schema.yaml' } } }, { [name]: content });
  const text = await inferSchema(join(project.folder, name), options, silentLog);
  writeFiles(project.folder, { 'schema.yaml': text });
  await project.run();
  return { text, columns: parse(text).columns, project };
}

test('describes each kind of column', async () => {
  const { columns } = await inferred(patientsCsv);
  expect(columns).toMatchObject({
    visit_id: { dtype: 'Int64', nullable: false, unique: true },
    ref: { dtype: 'str', nhs_number: true, sensitive: true, unique: true },
    born: { dtype: 'date' },
    home: { uk_postcode: { on_failure: 'warn' }, sensitive: true },
    age: { dtype: 'Int64', nullable: true, greater_than_or_equal_to: 0, less_than: 100 },
    smoker: { isin: ['no', 'yes'] },
    urgent: { dtype: 'boolean', nullable: true },
    on: { dtype: 'str', isin: ['007', '010'] },
  });
  expect(columns.change).toEqual({ dtype: 'float64', nullable: false });
  expect(columns.blank).toEqual({ nullable: true });
});

test.each([
  ['timestamps of which one passes by chance', 'v\n1704067200\n1704067260\n1704067320\n', 'v', 'Int64'],
  ['a statistic named like a Scottish number', 'chi\n3.2\n4.5\n', 'chi', 'float64'],
])('%s: hidden, but neither checked as NHS numbers nor made text', async (_, content, name, dtype) => {
  const { columns } = await inferred(content);
  expect(columns[name]).toEqual({ dtype, nullable: false, sensitive: true });
});

test('the inferred nhs_number is a real check', async () => {
  const { project } = await inferred(patientsCsv);
  writeFiles(project.folder, { 'data.csv': patientsCsv.replace(patients[0].ref, '9990000019') });
  expect((await project.failure()).message).toContain('nhs_number');
});

test("lists no patient's value", async () => {
  const { text } = await inferred(patientsCsv, 'data.csv', { sensitive: ['smoker'] });
  const personal = [
    'visit_id',
    'ref',
    'surname',
    'born',
    'seen',
    'home',
    'age',
    'change',
    'diagnosis',
    'smoker',
  ];
  const words = text.split(/[\s[\],"]+/);
  for (const value of patients.flatMap((row) => personal.map((name) => String(row[name]))).filter(Boolean))
    expect(words).not.toContain(value.split(' ')[0]);
});

test('a value is rare if few patients have it, however many rows they have', async () => {
  const rows = Array.from({ length: 40 }, (_, row) => `${row % 2},${row % 2 ? 'kuru' : 'flu'}\n`);
  expect((await inferred(`patient_id,illness\n${rows.join('')}`)).text).not.toContain('kuru');
});

test('a first row of values is not printed as names', async () => {
  const error = await inferred('9990000018,Zebra\n9990000026,Aardvark\n').catch((caught) => caught);
  expect(error.message).toContain('header: null');
  expect(error.message).not.toContain('9990000018');
});

test.each([
  ['only a header', 'a,b\n', 'data.csv'],
  ['NHS numbers that lost a zero', 'nhs_number,b\n101011237,1\n9990000018,2\n', 'data.csv'],
  ['NHS numbers with a marker', 'nhs_number,b\nNA,1\n9990000018.0,2\n', 'data.csv'],
  ['pseudonyms', 'nhs_number,b\nab12,1\n', 'data.csv'],
  ['unparsed values and ambiguous dates', 'a;b;c\n1,5;01/02/2024;1\n2,5;03/04/2024;tbc\n', 'data.csv'],
  ['extreme numbers', 'a,b,c\n9007199254740993,inf,99.99\n1,1e308,100\n', 'data.csv'],
  [
    'nested values',
    '{"a": [1], "b": {"c": 1}, "nhs": 9990000018, "__proto__": "x"}\n{"a": null}\n',
    'data.jsonl',
  ],
])('a file with %s passes', async (_, content, name) => {
  expect(Object.keys((await inferred(content, name)).columns).length).toBeGreaterThan(1);
});

test('any text is written so that it is read back', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string(),
    fc.constantFrom('no', '1:30', '1_000', '~'),
  );
  fc.assert(
    fc.property(text, (given) => {
      expect(parseYaml(`[${yamlScalar(given)}]`, '').value).toEqual([given]);
      expect(parse(`[${yamlScalar(given)}]`, { version: '1.1' })).toEqual([given]);
    }),
  );
});
