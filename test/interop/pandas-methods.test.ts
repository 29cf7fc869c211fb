// Steps that name a method of DataFrame, against dvc-stage's own way of running them.
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { obstacleTo, pandasMethods } from '../../src/steps/transformations/pandas/methods.js';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';
import { peersFolder, python } from './peers.js';

const stays = `day,ward,name,age,cost
2024-01-01,A,Ada Quill,34,120.5
2024-01-03,B,Ben Thorn,,80.25
2024-01-09,A,Cy Marsh,71,310.25
2024-01-10,B,Di Frost,58,95.5
2024-01-24,A,Ed Vane,12,40.75
`;
const load = { path: 'stays.csv', parse_dates: ['day'] };

const projectOf = (stage) =>
  projectWith(
    {
      stagerun: { python: join(peersFolder(), '..') },
      s: { load, write: { path: 'out/${key}.csv' }, ...stage },
    },
    { 'stays.csv': stays },
  );

const cellsOf = (text) =>
  parse(text, {
    cast: (cell) => (/^-?\d+\.\d+$/.test(cell) ? String(Number(cell)) : cell.replace(/T00:00:00$/, '')),
  });

test('every public method of DataFrame is a step, or has a reason not to be', () => {
  const methods = python(`import inspect, pandas as pd
print(json.dumps([name for name, _ in inspect.getmembers(pd.DataFrame, inspect.isroutine) if name[0] != "_"]))`);
  expect(methods).toContain('melt');
  expect(
    methods.filter((name) => pandasMethods.transformations.includes(name) === !!obstacleTo(name)),
  ).toEqual([]);
});

const numbers = { id: 'pandas.filter', items: ['age', 'cost'] };
const byDay = { id: 'set_index', keys: 'day' };
const cases = {
  query: [{ id: 'query', expr: 'age > 30 and ward == "A"' }],
  eval: [{ id: 'eval', expr: 'gross = cost * 1.2' }],
  melt: [{ id: 'melt', id_vars: ['name'], value_vars: ['age', 'cost'] }],
  interpolate: [byDay, numbers, { id: 'interpolate', method: 'time' }],
  sample: [{ id: 'pandas.sample', frac: 0.6, random_state: 3 }],
  pivot: [{ id: 'pandas.pivot', index: 'day', columns: 'ward', values: 'cost' }],
  series: [numbers, { id: 'mean' }],
  counts: [{ id: 'value_counts', subset: ['ward'] }],
  groups: [
    { id: 'pandas.groupby', by: 'ward' },
    { id: 'agg', func: { age: 'max', cost: 'sum' } },
  ],
  'a name of ours after groups': [{ id: 'pandas.groupby', by: 'ward' }, { id: 'count' }],
  size: [{ id: 'resample', rule: 'W', on: 'day' }, { id: 'size' }],
  windows: [byDay, numbers, { id: 'rolling', window: '7D' }, { id: 'sum' }],
  'windows in groups': [
    byDay,
    { id: 'pandas.filter', items: ['ward', 'cost'] },
    { id: 'pandas.groupby', by: 'ward' },
    { id: 'expanding' },
    { id: 'max' },
  ],
};

test('methods give the values that they give under dvc-stage', async () => {
  const expected = python(
    `import io, pandas as pd
from dvc_stage.transforming import apply_transformations
results = {}
for name, steps in given["cases"].items():
    steps = [{**step, "id": step["id"].removeprefix("pandas.")} for step in steps]
    table = apply_transformations(pd.read_csv(io.StringIO(given["stays"]), parse_dates=["day"]), steps, quiet=True)
    is_numbered = table.index.names == [None] and table.index.dtype.kind == "i"
    results[name] = table.reset_index(drop=is_numbered).to_csv(index=False)
print(json.dumps(results))`,
    { cases, stays },
  );
  for (const [name, transformations] of Object.entries(cases)) {
    const project = projectOf({ transformations });
    await project.run('s', { engine: name === 'melt' ? 'duckdb' : 'arquero' });
    expect
      .soft([cellsOf(project.text('out/stays.csv')), project.warnings], name)
      .toEqual([cellsOf(expected[name]), []]);
  }
});

test('a split with no id_col takes the index for the ids, as under dvc-stage', async () => {
  const transformations = [
    { id: 'query', expr: 'cost > 50' },
    { id: 'set_index', keys: 'ward' },
    { id: 'split', by: 'id', size: 0.5, seed: 1, left_split_key: 'train', right_split_key: 'test' },
  ];
  const expected = python(
    `import io, pandas as pd
from dvc_stage.transforming import apply_transformations
tables = apply_transformations(pd.read_csv(io.StringIO(given[0])), given[1], quiet=True)
print(json.dumps(tables["train"].name.tolist()))`,
    [stays, transformations],
  );
  const project = projectOf({ transformations });
  await project.run();
  const train = parse(project.text('out/train.csv'), { columns: true });
  expect([train.map(({ name }) => name), project.warnings]).toEqual([expected, []]);
});

test('a method that works in place gives the table, and the log names our own step', async () => {
  const project = projectOf({
    transformations: [
      { id: 'query', expr: 'age > 60', inplace: true },
      { id: 'insert', loc: 0, column: 'site', value: 'north' },
      { id: 'pandas.filter', items: ['site', 'age'] },
    ],
  });
  await project.run();
  expect(project.text('out/stays.csv')).toBe('site,age\nnorth,71\n');
  expect(project.logged.join('\n')).toMatch(
    /query runs in Python; .*\{id: filter,[\s\S]*"stagerun steps filter"/,
  );
});

test('a sample with no seed is that of the seed 42', async () => {
  const project = projectOf({ transformations: [{ id: 'pandas.sample', frac: 1 }] });
  await project.run();
  const expected = python(
    `import io, pandas as pd
print(json.dumps(pd.read_csv(io.StringIO(given)).sample(frac=1, random_state=42).name.tolist()))`,
    stays,
  );
  expect(parse(project.text('out/stays.csv'), { columns: true }).map(({ name }) => name)).toEqual(expected);
});

test('a method that goes by row numbers warns once rows have moved', async () => {
  const project = projectOf({
    transformations: [{ id: 'sort_index' }, { id: 'sort_values', by: 'cost' }, { id: 'truncate', before: 2 }],
  });
  await project.run();
  expect(lines(project.warnings)).toEqual([expect.stringContaining('truncate goes by row numbers')]);
});

test('a comparison that our types of column would change gets a warning', async () => {
  const expr =
    'ward == 7 or `name` in [1, 2] or day == "01/02/2024" or age == 7 or day > "2024-01-02" or ward == "7"';
  const project = projectOf({ transformations: [{ id: 'query', expr }] });
  await project.run();
  expect(project.warnings.map(({ message }) => /"(\w+)" with a (\w+)/.exec(message).slice(1))).toEqual([
    ['ward', 'number'],
    ['name', 'number'],
    ['day', 'date'],
  ]);
});

test.each([
  [{ id: 'query', expr: 'agee > 1' }, /query failed: UndefinedVariableError: name 'agee'/],
  [{ id: 'get', key: 'absent' }, /get gave None, not a table/],
])('the failure of %j is shown at the step', async (step, message) => {
  const { problems } = await projectOf({ transformations: [step] }).failure();
  expect(problems).toMatchObject([
    { message: expect.stringMatching(message), position: { file: expect.stringMatching(/params\.yaml$/) } },
  ]);
});

test('a method can be a validation', async () => {
  const project = projectOf({ validations: [{ id: 'eval', expr: 'cost < 300', on_failure: 'quarantine' }] });
  await project.run();
  expect(project.text('out/stays_rejected.csv')).toMatch(/^day,.*\n.*Cy Marsh.*fails eval.*\n$/);
});

test.each([
  [{ id: 'melt', id_vars: ['name'], value_vars: ['age', 'cost'] }, false],
  [{ id: 'eval', expr: 'value = age * 0 + cost' }, false],
  [{ id: 'eval', expr: 'value = cost * 1' }, true],
])('what %j makes of a sensitive column is masked', async (step, isShown) => {
  const project = projectOf({
    load: { ...load, schema: { columns: { age: { nullable: true, sensitive: true } } } },
    transformations: [step],
    validations: [{ id: 'less_than', column: 'value', max_value: 300, on_failure: 'warn' }],
    report: { json: 'report.json' },
  });
  await project.run();
  expect(project.text('report.json').includes('310.25')).toBe(isShown);
});
