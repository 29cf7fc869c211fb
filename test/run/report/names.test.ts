import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import schema from '../../../schemas/report.schema.json' with { type: 'json' };
import { failureTable } from '../../../src/run/report/failure-table.js';
import { projectWith } from '../../support/project.js';

const report = { json: 'r.json', html: 'r.html', metrics: 'm.json', junit: 'j.xml', failures: 'f.csv' };
const files = {
  'd.csv': 'a,b\n1,2\n5,\n',
  'm.mjs': 'export const has = (table, { name }) => table.columnNames().includes(String(name));',
};
const stage = (...validations) => projectWith({ s: { load: { path: 'd.csv' }, validations, report } }, files);
const below = (limit, name?) => ({ id: 'assert', expr: `d => d.a < ${limit}`, on_failure: 'warn', name });

async function metricsOf(...validations) {
  const project = stage(...validations);
  await project.run();
  return JSON.parse(project.text('m.json')).tables.d.checks;
}

test('a name is in every report, and the JSON keeps the id', async () => {
  const project = stage(below(2, 'small_a'));
  await project.run();
  for (const path of Object.values(report)) expect(project.text(path), path).toContain('small_a');
  const json = JSON.parse(project.text('r.json'));
  expect(json.checks).toMatchObject([{ check: 'assert', name: 'small_a' }]);
  expect(new Ajv({ allowUnionTypes: true }).validate(schema, json)).toBe(true);
  expect(failureTable(json.checks)[1]).toContain('small_a');
});

test('a named check leaves the keys of the others alone', async () => {
  const before = await metricsOf(below(2), below(9));
  expect(Object.keys(before)).toEqual(['assert(a)', 'assert(a)#2']);
  expect(await metricsOf(below(0, 'none'), below(0, 'assert(a)'), below(2), below(9))).toEqual({
    ...before,
    none: { failed: 2, pass_rate: 0 },
    'assert(a)#3': { failed: 2, pass_rate: 0 },
  });
});

test("a name on several columns, and in a schema, where pandera's default is none", async () => {
  const columns = {
    a: { ge: { min_value: 0, name: 'positive' }, less_than: { max_value: 9, name: 'less_than' } },
  };
  const metrics = await metricsOf(
    { id: 'not_null', name: 'filled', columns: ['a', 'b'], on_failure: 'warn' },
    { id: 'validate_schema', schema: { columns } },
  );
  expect(Object.keys(metrics)).toEqual(['not_null(a)', 'less_than(a)', 'filled(a)', 'filled(b)', 'positive']);
});

test('two checks of a table with one name are an error', async () => {
  expect((await stage(below(2, 'x'), below(3, 'x')).failure()).message).toContain(
    'two checks of table "d" are named "x"',
  );
});

test("a custom check's function still gets its name, which it may share or which may be no text", async () => {
  const has = (name) => ({ id: 'custom', import_from: 'm.has', name, on_failure: 'warn' });
  const project = stage(has('a'), has('a'), has(['b']), has('c'));
  await project.run();
  expect(JSON.parse(project.text('m.json')).tables.d.checks).toEqual({
    'm.has': { pass_rate: 1 },
    a: { pass_rate: 1 },
    'a#2': { pass_rate: 1 },
    c: { pass_rate: 0 },
  });
  expect(project.warnings.map(({ message }) => message)).toContain('two checks of table "d" are named "a"');
});
