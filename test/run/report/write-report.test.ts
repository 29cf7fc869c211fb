import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { parse } from 'csv-parse/sync';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import schema from '../../../schemas/report.schema.json' with { type: 'json' };
import { percent } from '../../../src/messages.js';
import { failureTable } from '../../../src/run/report/failure-table.js';
import { buildReport } from '../../../src/run/report/report.js';
import { writeReport } from '../../../src/run/report/write-report.js';
import { folderWith } from '../../support/folder.js';
import { gateMasking } from '../../support/gate.js';
import { stepContexts } from '../../support/steps.js';
import { onEachEngine } from '../../support/tables.js';
import { validate } from '../../support/validations.js';

const KINDS = ['json', 'html', 'markdown', 'metrics', 'junit', 'failures'];
const HOSTILE = '</style><script>alert("&\u0001")</script>';

const visits = {
  nhs: ['9990000018', '9990000019', '9990000026', '9990000034'],
  postcode: ['M1 1AE', '=1+1', HOSTILE, null],
  age: [30, -1, null, 30],
};
const steps = [
  { id: 'nhs_number', column: 'nhs', on_failure: 'quarantine' },
  { id: 'uk_postcode', column: 'postcode' },
  { id: 'not_null', columns: ['nhs', 'age'], on_failure: 'warn' },
  { id: 'not_encoded_missing', column: 'age', values: [-1], on_failure: 'warn', dimension: 'coding' },
  { id: 'not_null', column: 'ward' },
];

onEachEngine('reports', (frameOf) => {
  function outcomeOf(columns = visits, validations = steps) {
    const contexts = stepContexts();
    const first = contexts.run.origins.add('visits.csv', async (rows) => rows.map((row) => row + 2));
    return validate(frameOf(columns, 'visits').withOrigins(first), validations, contexts);
  }

  async function reports(kinds, columns, validations, sensitive = []) {
    const gate = gateMasking(...sensitive);
    const { results, tableResults: tables } = await outcomeOf(columns, validations);
    const folder = folderWith();
    const paths = Object.fromEntries(kinds.map((kind) => [kind, join(folder, kind)]));
    const report = buildReport({ stage: 'clean', results, tables }, gate);
    for (const kind of kinds) await writeReport(kind, paths[kind], { report, results, tables, gate });
    return Object.fromEntries(kinds.map((kind) => [kind, readFileSync(paths[kind], 'utf8')]));
  }

  test('the JSON fits its schema, and scores each dimension and column', async () => {
    const report = JSON.parse((await reports(['json'])).json);
    const ajv = new Ajv({ allowUnionTypes: true });
    expect(ajv.validate(schema, report) || ajv.errors).toBe(true);
    expect(report).toMatchObject({ version: 1, stage: 'clean', passed: false, score: 15 / 24 });
    expect(Object.entries(report.dimensions)).toEqual([
      ['completeness', 7 / 12],
      ['validity', 5 / 8],
      ['coding', 3 / 4],
    ]);
    expect(report.tables).toMatchObject([
      { rows: 4, kept: 3, quarantined: 1, columns: { nhs: 7 / 8, postcode: 2 / 4, age: 6 / 8, ward: 0 } },
    ]);
    expect(report.checks[1].cases[0]).toMatchObject({ row: 2, file: 'visits.csv', line: 3, value: '=1+1' });
  });

  test('the metrics name each check, and number a second with the same name', async () => {
    const metrics = JSON.parse((await reports(['metrics'], visits, [steps[1], steps[1]])).metrics);
    expect(metrics).toMatchObject({ passed: 0, checks: 2, failing_checks: 2, dimensions: { validity: 0.5 } });
    expect(metrics.tables.visits.checks).toEqual({
      'uk_postcode(postcode)': { failed: 2, pass_rate: 0.5 },
      'uk_postcode(postcode)#2': { failed: 2, pass_rate: 0.5 },
    });
  });

  test('the JUnit file is well formed, and fails only what stopped the stage', async () => {
    const tags = [];
    const parser = new SaxesParser();
    parser.on('opentag', (tag) => tags.push(tag));
    parser.write((await reports(['junit'])).junit).close();
    const named = (name) => tags.filter((tag) => tag.name === name).map(({ attributes }) => attributes);
    expect(named('testsuite')).toMatchObject([{ name: 'clean.visits', tests: '6', failures: '2' }]);
    expect(named('failure').map(({ type }) => type)).toEqual(['uk_postcode', 'not_null']);
    expect(named('system-out')).toHaveLength(3);
  });

  test('the CSV holds each failure, with formulas escaped and numbers whole', async () => {
    const rows = parse((await reports(['failures'])).failures, { columns: true });
    expect(rows.map(({ column, line, value }) => [column, line, value])).toEqual([
      ['nhs', '3', '***'],
      ['postcode', '3', "'=1+1"],
      ['postcode', '4', HOSTILE],
      ['age', '4', ''],
      ['age', '3', '-1'],
      ['ward', '', ''],
    ]);
  });

  test('the CSV goes past the first cases, and has its header with no failure', async () => {
    const failuresOf = async (postcode) => (await reports(['failures'], { postcode }, [steps[1]])).failures;
    expect(parse(await failuresOf(Array(50).fill('x')), { columns: true })).toHaveLength(50);
    expect(await failuresOf(['M1 1AE'])).toBe('table,check,column,status,row,file,line,value,reason\n');
  });

  test('the page keeps values and names as text, and fetches nothing', async () => {
    const { html } = await reports(['html'], { ...visits, [HOSTILE]: visits.age }, [
      ...steps,
      { id: 'not_null', dimension: HOSTILE },
    ]);
    expect(html).toContain('&#60;script&#62;alert(&#34;&#38;');
    expect(html).not.toMatch(/<script|src=|href=|url\(/);
  });

  test.each([
    [steps, 'The data failed its checks'],
    [[steps[0]], '1 row was held back'],
    [[{ id: 'not_null', column: 'nhs' }], 'The data passed every check'],
  ])('the page gives the verdict', async (validations, verdict) => {
    expect((await reports(['html'], { nhs: visits.nhs }, validations)).html).toContain(verdict);
  });

  test('an empty table and a column named __proto__ are reported', async () => {
    const { html, json } = await reports(['html', 'json'], { ['__proto__']: [] }, [{ id: 'not_null' }]);
    expect(Object.entries(JSON.parse(json).tables[0].columns)).toEqual([['__proto__', 1]]);
    expect(html).not.toMatch(/NaN|undefined/);
  });

  test('no report holds a sensitive value, and a rerun gives the same bytes', async () => {
    const columns = { ...visits, weight: [81.25, 81.25, 64.75, null] };
    const validations = [
      ...steps,
      { id: 'not_encoded_missing', column: 'weight', values: 81.25, sensitive: true },
    ];
    const written = await reports(KINDS, columns, validations, ['weight']);
    for (const text of Object.values(written)) expect(text).not.toMatch(/99900000|81\.25|64\.75/);
    expect(await reports(KINDS, columns, validations, ['weight'])).toEqual(written);
  });

  test('the terminal gets counts, shares and a few cases', async () => {
    const postcode = ['M1 1AE', 'a', 'b\nc', 'd', 'e'];
    const { results } = await outcomeOf({ postcode }, [steps[1], { id: 'not_null' }, steps[4]]);
    expect(failureTable(results)).toEqual([
      'table   check        column    failed  share  result',
      'visits  uk_postcode  postcode  4 of 5  80%    failed',
      '    visits.csv:3  "a"     is not a UK postcode',
      '    visits.csv:4  "b\\nc"  is not a UK postcode',
      '    visits.csv:5  "d"     is not a UK postcode',
      '    and 1 more',
      'visits  not_null     ward      -       -      failed',
      expect.stringContaining('    column "ward" is not in table "visits"'),
    ]);
    expect(failureTable([results[1]])).toEqual([]);
  });
});

test('a share is never rounded to none or all', () => {
  expect([0, 1e-6, 1 / 3, 0.9996, 1].map(percent)).toEqual(['0%', '<0.1%', '33.3%', '>99.9%', '100%']);
});
