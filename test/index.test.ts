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
