import { join } from 'node:path';
import { expect, test } from 'vitest';
import { validate } from '../../../src/index.js';
import { prepareSchema } from '../../../src/steps/validations/schemas/prepare-schema.js';
import { folderWith } from '../../support/folder.js';
import { stepContexts } from '../../support/steps.js';
import { prepareValidation } from '../../support/validations.js';

function project(files = {}, exports = {}) {
  const folder = folderWith(files);
  const dependencies = [];
  const dependOn = (path) => dependencies.push(path) && join(folder, path);
  return { dependencies, ...stepContexts({}, { dependOn, importExport: async (name) => exports[name] }) };
}

async function problemsIn(source, { plan } = project()) {
  return (await prepareSchema(source, plan).catch((error) => error)).problems;
}

test.each([
  { checks: { greater_than: 1 } },
  { checks: { greater_than: { min_value: 1 } } },
  { checks: { greater_than: { value: 1, options: { raise_warning: false, n_failure_cases: null } } } },
  { checks: [{ value: 1, options: { check_name: 'greater_than', ignore_na: true } }] },
  { checks: [{ min_value: 1, options: { check_name: 'greater_than' } }] },
  { checks: [{ id: 'gt', min_value: 1 }] },
  { checks: [{ gt: 1 }, 'is_finite'] },
  { greater_than: 1, checks: null, pandas_dtype: 'int64', title: null },
  { gt: { column: 'b' } },
])('a check written as %j', async (a) => {
  const { checks: results } = await validate(
    [
      { a: 1, b: 1 },
      { a: 2, b: 1 },
    ],
    { columns: { a } },
  );
  expect(results.filter(({ failed }) => failed)).toMatchObject([
    { check: 'greater_than', status: 'failed', cases: [{ row: 1 }] },
  ]);
});

test("pandera's error and ignore_na", async () => {
  const a = { nullable: true, gt: { min_value: 1, error: 'too small', ignore_na: false } };
  const { checks: results } = await validate([{ a: 1 }, { a: null }], { columns: { a } });
  expect(results.flatMap(({ cases }) => cases.map(({ reason }) => reason))).toEqual([
    'too small',
    'is missing',
  ]);
});

test('every mistake in a file is given with its line', async () => {
  const text = `strikt: true
columns:
  a:
    dtype: integr
    checks:
      greater_then: 0
  b:
    dtype: int
    default: none
    in_range: {min_value: 0, max_valu: 1}
    on_failure: ignore
  c: int
`;
  const problems = await problemsIn({ from_yaml: 's.yaml' }, project({ 's.yaml': text }));
  expect(problems.map(({ position, hint }) => [position.line, hint]).sort(([a], [b]) => a - b)).toEqual([
    [1, 'did you mean "strict"?'],
    [4, 'did you mean "integer"?'],
    [6, 'did you mean "greater_than"?'],
    [9, undefined],
    [10, 'did you mean "max_value"?'],
    [11, undefined],
    [12, 'write {dtype: int}'],
  ]);
});

test('a schema extends others, whose paths start at its own folder', async () => {
  const contexts = project(
    {
      'schemas/visit.yaml':
        'extends: [base.json, {import_from: m.costs}]\ncolumns: {id: {dtype: str}, ward: {required: false}}',
      'schemas/base.json': '{"strict": true, "columns": {"id": {"dtype": "int"}, "day": {"dtype": "date"}}}',
    },
    { 'm.costs': () => ({ columns: { cost: { dtype: 'float' } } }) },
  );
  const step = await prepareSchema('schemas/visit.yaml', contexts.plan);
  expect(step).toMatchObject({
    strict: true,
    fields: [
      { name: 'id', type: 'string' },
      { name: 'day', type: 'date' },
      { name: 'cost', type: 'float' },
    ],
    optionalFields: [{ name: 'ward', type: 'unknown' }],
  });
  expect([step.wantsText('id'), step.wantsText('day')]).toEqual([true, false]);
  expect(contexts.dependencies).toEqual(['schemas/visit.yaml', 'schemas/base.json']);
});

test.each([
  ['a.yaml', 'extends itself'],
  ['none.yaml', 'none.yaml does not exist'],
  ['empty.yaml', 'a schema must be a mapping'],
  [{ from_yaml: 'a.yaml', strict: true }, 'cannot be given with "strict"'],
  [{ import_from: 'm.bad' }, '(in m.bad, at columns.a.nulable)'],
  [{ columns: { a: { gt: null } } }, 'missing option "min_value"'],
  [{ columns: { a: { items: { unique: true } } } }, 'cannot be used inside a struct or a list'],
])('%j is refused', async (source, message) => {
  const files = {
    'a.yaml': 'extends: b.yaml',
    'b.yaml': 'extends: ./a.yaml',
    'empty.yaml': '',
    'codes.yaml': 'columns: {a: {notin: [007]}}',
  };
  const problems = await problemsIn(
    source,
    project(files, { 'm.bad': { columns: { a: { nulable: true } } } }),
  );
  expect(problems).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test("a step's other keys go to a schema function, and are otherwise a mistake", async () => {
  const contexts = project({}, { 'm.make': ({ name }) => ({ columns: { [name]: {} } }) });
  const step = { id: 'validate_pandera_schema', schema: { import_from: 'm.make' }, name: 'age' };
  expect((await prepareValidation(step, contexts)).fields).toMatchObject([{ name: 'age' }]);
  await expect(prepareValidation({ ...step, schema: {} }, contexts)).rejects.toThrow('unknown option "name"');
});
