import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { table } from 'arquero';
import { expect, test } from 'vitest';
import * as library from '../src/index.js';
import { projectWith } from './support/project.js';

test('these names are exported, and stay so', () => {
  expect(Object.keys(library).sort()).toEqual([
    'StagerunError',
    'ValidationError',
    'defineSchema',
    'defineTransformation',
    'defineValidation',
    'generateNhsNumbers',
    'normaliseNhsNumber',
    'runStage',
    'validate',
    'validateNhsNumber',
  ]);
});

test('validate gives the report that a stage gives, less the places in the file', async () => {
  const schema = { columns: { a: { dtype: 'int64', gt: 0, coerce: true } } };
  const stage = { load: { path: 'data.csv' }, validations: [{ id: 'validate_schema', schema }] };
  const error = await projectWith({ data: stage }, { 'data.csv': 'a\n1\n-1\nabc\n' }).failure('data');
  expect(error).toBeInstanceOf(library.ValidationError);
  const report = await library.validate(table({ a: ['1', '-1', 'abc'] }), schema);
  expect(report.checks.flatMap(({ cases }) => cases.map(({ row }) => row)).sort()).toEqual([2, 3]);
  const withoutPlaces = (value) =>
    JSON.stringify(value, (key, part) => (key === 'file' || key === 'line' ? undefined : part));
  expect(withoutPlaces(report)).toBe(withoutPlaces(error.reports[0]));
});

test('validate throws for a wrong schema', async () => {
  await expect(library.validate([{ a: 1 }], { colums: {} })).rejects.toThrow(/did you mean "columns"/);
});

test('in the built library, a module gets that same library', () => {
  const stage = { load: { path: 'wards.csv' }, validations: [{ id: 'custom', import_from: 'm.isOurs' }] };
  const module =
    "import { runStage } from 'stagerun'; export const isOurs = () => runStage === globalThis.ours;";
  const { folder } = projectWith({ s: stage }, { 'm.js': module });
  const program = `const { runStage } = await import(process.argv[1]); globalThis.ours = runStage;
    console.log((await runStage('s')).reports[0].checks[0].status);`;
  const args = ['--input-type=module', '-e', program, resolve('dist/index.js')];
  expect(execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' })).toBe('passed\n');
});
