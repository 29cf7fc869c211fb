import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoryEngine } from '../../../src/engines/memory/engine.js';
import { StagerunError } from '../../../src/errors.js';
import { silentLog } from '../../../src/log.js';
import { explainStage } from '../../../src/run/explain.js';
import { ItemRun } from '../../../src/run/item-run.js';
import { duckDb } from '../../support/duckdb.js';
import { projectWith } from '../../support/project.js';
import { expectSameTable, runs } from './agreement.js';

const cells = {
  id: ['1', '2', '3', '9007199254740993'],
  a: ['1', '2', '-3', '40', ''],
  A: ['0.5', '-2.25', '3', '0.1', ''],
  'it\'s "b"': ['x', 'X', '"y,z"', 'é', '007', ''],
  ['__proto__']: ['true', 'false', ''],
  0: ['2024-01-31', '1999-12-01', '2024-02-29', ''],
};
const names = Object.keys(cells);
const [text, day] = ['it\'s "b"', '0'];
const header = names.map((name) => `"${name.replaceAll('"', '""')}"`).join(',');
const csv = fc
  .array(fc.tuple(...Object.values(cells).map((some) => fc.constantFrom(...some))), {
    maxLength: 14,
    size: 'max',
  })
  .map((rows) => `${[header, ...rows].join('\n')}\n`);

const name = fc.constantFrom(...names);
const number = fc.constantFrom('a', 'A');
const of = (name) => `d[${JSON.stringify(name)}]`;
const step = (id, options = {}) => fc.record({ id: fc.constant(id), ...options });
const some = fc.constantFrom;
const value = some(
  'd.a / d.A',
  'd.a % 2',
  'op.round(d.A)',
  `op.upper(${of(text)}) + d.a`,
  `op.year(${of(day)})`,
  'd.A - op.mean(d.A)',
  'op.rank()',
  'op.lag(d.a)',
  'op.fill_down(d.A)',
  `op.split(${of(text)}, ",")`,
);
const condition = fc
  .oneof(
    some('d.a > 1', 'd.A < 1 || d.a == 2', `${of(day)} >= "2024-01-01"`, 'op.row_number() <= 3'),
    name.map((each) => `${of(each)} != null`),
  )
  .map((body) => `d => ${body}`);
const summary = fc
  .tuple(some('sum', 'mean', 'median', 'stdev', 'max', 'distinct', 'mode'), number)
  .map(([op, column]) => `d => op.${op}(${of(column)})`);
const only = { include: some(['left']) };
const splitting = {
  left_split_key: some('one'),
  right_split_key: some('two'),
  size: some(0.5, 0.7),
  ...only,
};

const transformation = fc.oneof(
  step('filter', { criteria: condition }),
  step('derive', { values: value.map((body) => ({ new: `d => ${body}` })) }),
  step('groupby', { keys: name.map((key) => [key]) }),
  step('orderby', {
    keys: fc.tuple(
      name.map((desc) => ({ desc })),
      name,
    ),
  }),
  step('sort_values', { by: name, ascending: fc.boolean() }),
  step('fillna', { value: some({ a: 0 }, { [text]: "it's" }) }),
  step('dropna', { subset: name.map((key) => [key]) }),
  step('drop_duplicates', { subset: name.map((key) => [key]), keep: some('first', 'last', false) }),
  step('clip', { lower: some({ a: 0 }) }),
  step('astype', { dtype: name.map((key) => ({ [key]: 'str' })) }),
  fc.oneof(step('head', { n: some(3, -2) }), step('tail', { n: some(3) }), step('sample', { size: some(4) })),
  step('add_date_offset_to_column', { column: some(day), months: some(1, -13), hours: some(0, 5) }),
  fc.oneof(
    ...['join', 'join_left', 'join_full', 'semijoin', 'antijoin'].map((id) =>
      step(id, { ...only, other: some('right'), on: name }),
    ),
  ),
  fc.oneof(...['concat', 'union', 'except'].map((id) => step(id, { ...only, tables: some(['right']) }))),
);
const last = fc.oneof(
  step('rollup', { values: fc.record({ first: summary, second: summary }) }),
  step('split', { ...splitting, by: some('id', 'hash'), id_col: some('id') }),
  step('pivot', { keys: some(text), values: fc.record({ total: summary }) }),
  step('fold', { values: some(['a', 'A']) }),
  step('combine'),
  step('column_transformer_fit_transform', {
    ...only,
    transformers: some('StandardScaler', 'OneHotEncoder').map((class_name) => [
      { class_name, columns: ['a'] },
    ]),
  }),
);
const on_failure = some('warn', 'drop', 'quarantine');
const validation = fc.oneof(
  step('not_null', { column: name, on_failure }),
  step('unique', { columns: fc.uniqueArray(name, { minLength: 1, maxLength: 2 }), on_failure }),
  step('in_range', { column: number, min_value: some(0), max_value: some(3), on_failure }),
  step('str_matches', { column: some(text), pattern: some('\\w$', '(?i)x'), on_failure }),
  step('assert', { expr: condition, on_failure }),
  step('foreign_key', {
    ...only,
    column: some('a'),
    other: some('right'),
    other_column: some('id'),
    on_failure,
  }),
);

async function outcomeOn(engine, plan) {
  const warnings = [];
  const log = { ...silentLog, warn: (problem) => warnings.push(problem) };
  const columns = {
    laterNames: () => [],
    usedColumns: () => undefined,
    namesAreChecked: () => false,
    versions: new Map(),
  };
  const run = new ItemRun(plan, { engine, log, columns });
  try {
    await run.advance();
  } catch (error) {
    if (error instanceof StagerunError) return { tables: [], error: error.message };
    throw error;
  }
  const tables = await Promise.all([...run.tables.values()].map((frame) => frame.collect()));
  const verdicts = run.rounds
    .flatMap(({ results }) => results)
    .map(({ check, status, failed, cases }) => ({
      check,
      status,
      failed,
      lines: cases.map(({ line }) => line),
    }));
  return { tables, keys: [...run.tables.keys()], verdicts, warnings };
}

test('random stages over random tables give the same tables and verdicts on both engines', async () => {
  const ending = fc.oneof(
    last.map((each) => ({ more: [each], validations: [] })),
    fc.array(validation, { minLength: 1, maxLength: 2 }).map((validations) => ({ more: [], validations })),
  );
  const outcomes = { ran: 0, failed: 0 };
  await fc.assert(
    fc.asyncProperty(
      csv,
      csv,
      fc.array(transformation, { maxLength: 3, size: 'max' }),
      ending,
      async (left, right, steps, { more, validations }) => {
        const s = {
          load: { path: ['left.csv', 'right.csv'] },
          transformations: [...steps, ...more],
          validations,
          write: { path: 'out/${key}.csv' },
        };
        const { plans, mistakes } = await projectWith({ s }, { 'left.csv': left, 'right.csv': right })
          .planner()
          .plan('s');
        expect(mistakes).toEqual([]);
        const { tables: expected, ...told } = await outcomeOn(memoryEngine, plans[0]);
        const { tables: actual, ...rest } = await outcomeOn(duckDb, plans[0]);
        expect(rest).toEqual(told);
        for (const [index, table] of expected.entries()) expectSameTable(actual[index], table);
        outcomes[told.error ? 'failed' : 'ran']++;
      },
    ),
    runs(30),
  );
  expect(outcomes.ran).toBeGreaterThan(2 * outcomes.failed);
});

test('explain gives the SQL of each step or why it has none, and writes nothing', async () => {
  const transformations = [
    { id: 'filter', criteria: 'd => d.ward != "it\'s"' },
    { id: 'custom', import_from: 'own.same' },
    { id: 'filter', criteria: 'd => op.match(d.ward, /(?<!x)A/, 0) != null' },
  ];
  const project = projectWith(
    { s: { load: { path: 'visits.csv' }, transformations, write: { path: 'out.csv' } } },
    { 'own.mjs': 'export const same = (table) => table;' },
  );
  const before = project.files();
  const steps = [];
  await explainStage(project.planner(), 's', { log: silentLog }, (step) => steps.push(step));
  expect(steps.map(({ inMemoryBecause }) => [...inMemoryBecause].join())).toEqual([
    '',
    '',
    'it is your own function',
    expect.stringContaining('lookbehind'),
    'out.csv is written by stagerun, because that is quicker for up to 5,000 rows',
  ]);
  expect(steps[1].sql.join('\n')).toMatch(/ward_\d+ = 'it''s'/);
  expect(project.files()).toEqual(before);
});

test.each([
  [{ path: 'new/out.csv' }, /^COPY \(.*out\.csv' \(FORMAT csv/s],
  [{ path: 'old.parquet' }, /^COPY \(.*old\.parquet' \(FORMAT parquet/s],
  [{ path: 'out.jsonl' }, /only for CSV and Parquet/],
  [{ path: 'out.txt', format: 'custom', import_from: 'own.fail' }, /your own function/],
])(
  'explain shows how a large table would be written to %j, and leaves the files alone',
  async (write, how) => {
    const project = projectWith(
      { s: { load: { path: 'many.csv' }, report: { json: 'report.json' }, write } },
      {
        'many.csv': `a,b\n${'1,x\n'.repeat(5001)}`,
        'old.parquet': 'as it was',
        'own.mjs': 'export const fail = () => { throw new Error("called"); };',
      },
    );
    const before = project.files();
    const steps = [];
    await explainStage(project.planner(), 's', { log: silentLog }, (step) => steps.push(step));
    const { label, sql, inMemoryBecause } = steps.at(-1);
    expect(label).toBe(`write ${write.path}`);
    expect([...sql, ...inMemoryBecause].at(-1)).toMatch(how);
    expect(project.files()).toEqual(before);
    expect(readFileSync(join(project.folder, 'old.parquet'), 'utf8')).toBe('as it was');
  },
);

test('where DuckDB is not installed, only the stages that need it fail', () => {
  const s = { load: { path: 'visits.csv' }, write: { path: 'out.csv' } };
  const { folder } = projectWith({ s }, { 'package.json': readFileSync('package.json') });
  cpSync('dist', join(folder, 'dist'), { recursive: true });
  const run = (...flags) =>
    spawnSync(process.execPath, ['dist/cli.cjs', 'run', 's', ...flags], { cwd: folder, encoding: 'utf8' });
  expect(run().status).toBe(0);
  expect(run('--engine', 'duckdb')).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('needs DuckDB, which is not installed'),
  });
});
