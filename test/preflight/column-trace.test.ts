import { expect, test } from 'vitest';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

const stage = (steps: string, load = '{path: visits.csv}') => `s:
  load: ${load}
  write: {path: out.csv}
  transformations:
${steps}
`;
const module = { 'steps.js': 'export function never() { throw new Error("called"); }' };
const errorsOf = async (params, files = {}) =>
  lines((await projectWith(params, { ...module, ...files }).check()).errors);

test('each wrong name is found, at its own line and column', async () => {
  const project = projectWith(
    stage(`    - id: filter
      criteria: d => d.agee >= 18
    - {id: rename, columns: {cost: price}}
    - {id: derive, values: {vat: "d => d.cost * 0.2"}}
  validations:
    - {id: not_null, column: Ward}`),
  );
  const { errors } = await project.check();
  expect(errors.map(({ position }) => [position.line, position.column])).toEqual([
    [6, 24],
    [8, 42],
    [10, 30],
  ]);
  expect(errors.map(({ hint }) => hint)).toEqual([
    'did you mean "age"?',
    expect.stringMatching(/^it was dropped or renamed in transformation 2, rename/),
    'did you mean "ward"? It differs only in letter case',
  ]);
});

test('a type that cannot work is found from load.schema', async () => {
  const load = '{path: visits.csv, schema: {columns: {ward: {dtype: str}}}}';
  expect(await errorsOf(stage('    - {id: derive, values: {x: "d => d.ward * 2"}}', load))).toEqual([
    expect.stringMatching(/^5: "\*" needs numbers, but column "ward" is text/),
  ]);
});

test.each([
  '{id: custom, import_from: steps.never}',
  '{id: pivot, keys: ward, values: cost}',
  '{id: transpose}',
])('after %s nothing is said about columns', async (step) => {
  expect(await errorsOf(stage(`    - ${step}\n    - {id: select, columns: [anything]}`))).toEqual([]);
});

test('an output_schema tells the columns again; unless it is strict, earlier ones may remain', async () => {
  const steps = (
    strict,
  ) => `    - {id: custom, import_from: steps.never, output_schema: {strict: ${strict}, columns: {band: {}}}}
    - {id: filter, criteria: d => d.age > 1}
    - {id: select, columns: [bnad]}`;
  expect(await errorsOf(stage(steps(false)))).toEqual([
    expect.stringMatching(/^7: column "bnad".*did you mean "band"/),
  ]);
  expect(await errorsOf(stage(steps(true)))).toEqual([
    expect.stringMatching(/^6: column "age"/),
    expect.stringMatching(/^7: /),
  ]);
});

test('columns are followed into the next stage before the file exists, and rather than a stale file', async () => {
  const params = `${stage('    - {id: select, columns: [id, cost]}')}next:
  load: {path: out.csv}
  validations:
    - {id: not_null, columns: [cost, age]}
`;
  const expected = [expect.stringMatching(/^9: column "age" is not in table "out"/)];
  expect(await errorsOf(params)).toEqual(expected);
  expect(await errorsOf(params, { 'out.csv': 'age\n1\n' })).toEqual(expected);
});

test.each([
  ['{id: custom, import_from: stps.never}', /^5: .*stps/],
  ['{id: custom, import_from: steps.nevr}', /^5: .*does not export "nevr".*did you mean "never"/],
  [
    '{id: filter, criteria: "d => op.lowr(d.ward) == 1"}',
    /^5: unknown function op.lowr \(did you mean op.lower/,
  ],
  ['{id: filter, criteria: "d => d.age >"}', /^5: cannot read the expression/],
  ['{id: head, output_schema: none.yaml}', /none.yaml/],
])('%s is reported', async (step, expected) => {
  expect(await errorsOf(stage(`    - ${step}`))).toEqual([expect.stringMatching(expected)]);
});

test('a cycle and a shared output are reported once each', async () => {
  const copy = (from, to) => ({ load: { path: from }, write: { path: to } });
  expect(await errorsOf({ a: copy('b.csv', 'a.csv'), b: copy('a.csv', 'b.csv') })).toEqual([
    expect.stringMatching(/cycle: a needs b needs a/),
  ]);
  expect(await errorsOf({ a: copy('visits.csv', 'x.csv'), b: copy('wards.csv', 'x.csv') })).toEqual([
    expect.stringMatching(/stages "a" and "b" both write "x.csv"/),
  ]);
});

test('a run stops at a typo in its last step before it reads the rows', async () => {
  const project = projectWith(stage('    - {id: select, columns: [b, aa]}', '{path: big.csv}'), {
    'big.csv': `a,b\n${'1,2\n'.repeat(100_000)}ragged\n`,
  });
  expect(await project.failure()).toMatchObject({
    kind: 'configuration',
    problems: [{ hint: 'did you mean "a"?' }],
  });
});

test('a column that the file lacks is an error of check, and a failed validation of run', async () => {
  const project = projectWith({
    s: {
      load: { path: 'visits.csv' },
      validations: [{ id: 'validate_schema', schema: { columns: { diagnosis: {} } } }],
      report: { json: 'r.json' },
    },
  });
  expect(lines((await project.check()).errors)).toEqual([expect.stringContaining('"diagnosis"')]);
  expect((await project.failure()).kind).toBe('validation');
  expect(JSON.parse(project.text('r.json')).passed).toBe(false);
});
