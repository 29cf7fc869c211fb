// What a stage asks of the server, and what comes back.
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SparkDatabase } from '../../src/engines/spark/database.js';
import { writeTable } from '../../src/formats/formats.js';
import { fieldsOf } from '../../src/frame/table/table.js';
import { cellsOf } from '../../src/frame/table/vector.js';
import { silentLog } from '../../src/log.js';
import { explainStage } from '../../src/run/explain.js';
import { generateNhsNumbers } from '../../src/steps/uk/generate.js';
import { projectWith } from '../support/project.js';
import { tableFrom } from '../support/tables.js';
import './session.js';

const ROWS = 12_000;
const rows = (cellAt) => Array.from({ length: ROWS }, (_, row) => cellAt(row));
const numbers = generateNhsNumbers({ count: 10 });
const tables = {
  'visits.parquet': tableFrom({
    id: rows((row) => row + 1),
    patient: rows((row) => numbers[row % 10]),
    ward: rows((row) => `ward ${row % 3}`),
    'cost:float': rows((row) => (row % 400) / 2),
  }),
  'wards.parquet': tableFrom({ ward: ['ward 0', 'ward 1', 'ward 2'], beds: [10, 20, 30] }),
};

async function projectOf(stage, files = {}) {
  const s = {
    engine: 'spark',
    load: { path: 'visits.parquet' },
    write: { path: 'out/${key}.parquet' },
    ...stage,
  };
  const project = projectWith({ s }, files);
  for (const [name, table] of Object.entries(tables)) {
    const file = { name, path: join(project.folder, name), format: 'parquet', options: {} };
    await writeTable(file, { fields: fieldsOf(table), batches: () => [table] });
  }
  return project;
}

const isSearch = (sql) => / LIMIT \d+$/.test(sql);

/** Notes each query that reads rows, and all the cells that come back. */
function watch() {
  const seen = { reads: [], cells: [] };
  const { stream } = SparkDatabase.prototype;
  vi.spyOn(SparkDatabase.prototype, 'stream').mockImplementation(async function* (sql, ...rest) {
    // A load lists its files and looks for NaN, with no named query.
    const isOfSteps = sql.startsWith('WITH');
    if (isOfSteps) seen.reads.push(sql);
    for await (const table of stream.call(this, sql, ...rest)) {
      // The first rows come with their numbers, as their last column.
      const columns = isSearch(sql) ? table.columns.slice(0, -1) : table.columns;
      if (!/ FROM files_\d+$/.test(sql)) seen.cells.push(...columns.flatMap(({ vector }) => cellsOf(vector)));
      yield table;
    }
  });
  const [counted, uncounted] = ['write', 'writeUncounted'].map((name) =>
    vi.spyOn(SparkDatabase.prototype, name),
  );
  onTestFinished(() => vi.restoreAllMocks());
  return { ...seen, writes: () => counted.mock.calls.length + uncounted.mock.calls.length };
}

const transformations = [
  { id: 'derive', include: 'visits', values: { next: 'd => d.id + 1' } },
  { id: 'filter', include: 'visits', criteria: 'd => d.cost > 100' },
  { id: 'derive', include: 'visits', values: { with_vat: 'd => d.cost * 1.2' } },
];

test("a table's checks are one query, its steps and their log lines none, and no row comes to Node", async () => {
  const validations = [
    { id: 'not_null', column: 'id' },
    { id: 'unique', column: 'id' },
    { id: 'in_range', column: 'cost', min_value: 100, max_value: 200 },
    { id: 'str_matches', column: 'ward', pattern: 'ward \\d' },
    { id: 'assert', expr: 'd => d.with_vat > d.cost' },
    { id: 'foreign_key', column: 'ward', other: 'wards' },
  ].map((check) => ({ ...check, include: 'visits' }));
  const project = await projectOf({
    load: { path: Object.keys(tables) },
    transformations,
    validations,
    write: { path: 'out/${key}.parquet', include: ['visits'] },
    report: { json: 'report.json' },
  });
  const { reads, writes, cells } = watch();
  await project.run();
  // The search for NHS numbers asks about the first rows of each table, and again where it finds digits.
  expect(reads.map(isSearch)).toEqual([true, true, true, false]);
  expect(writes()).toBe(1);
  expect(cells.filter((cell) => typeof cell !== 'boolean').length).toBeLessThan(20);
  expect(cells.filter((cell) => typeof cell === 'string')).toEqual([]);
  expect(project.logged).toEqual(
    expect.arrayContaining([
      '[s] load visits.parquet: visits 12,000 rows',
      '[s] filter: visits',
      '[s] write out/visits.parquet: visits 5,970 rows',
    ]),
  );
});

test('NHS numbers are found where they are, and masked in a failing case', async () => {
  const validations = ['patient', 'ward'].map((column) => ({ id: 'str_length', column, max_value: 3 }));
  const { reports } = await (await projectOf({ validations })).failure();
  expect(reports[0].checks.map(({ cases }) => cases[0])).toMatchObject([
    { row: 1, value: '***' },
    { row: 1, value: 'ward 0' },
  ]);
});

test.each([
  ['the checks meet it', { validations: [{ id: 'not_null', column: 'ward' }] }],
  ['nothing reads it', {}],
])('a value that cannot be computed fails its own step, when %s', async (_, more) => {
  const steps = [
    transformations[0],
    { id: 'derive', values: { huge: 'd => d.id * 9007199254740991' } },
    { id: 'filter', criteria: 'd => d.id < 5' },
    { id: 'select', columns: ['ward'] },
  ];
  const project = await projectOf({ transformations: steps, ...more });
  const { problems } = await project.failure('s', { engine: 'arquero' });
  expect(problems[0].message).toMatch(/does not fit in 64 bits/);
  expect((await project.failure()).problems).toEqual(problems);
  expect(project.has('out/visits.parquet')).toBe(false);
});

test('a function that would get more rows than fit is not called, unless it takes batches', async () => {
  const files = { 'own.mjs': 'export const fail = () => { throw new Error("called"); };' };
  const failureWith = async (options) => {
    const step = { id: 'custom', import_from: 'own.fail', ...options };
    return (await projectOf({ memory_limit: '1MB', transformations: [step] }, files)).failure();
  };
  expect((await failureWith({})).message).toMatch(/would bring 12,000 rows from the cluster/);
  expect((await failureWith({ batch: true })).message).toMatch(/called/);
});

test("explain shows Spark's SQL, and what runs in one partition", async () => {
  const filled = { id: 'derive', values: { last: 'd => op.lag(d.cost)' } };
  const project = await projectOf({ transformations: [transformations[1], filled] });
  const steps = [];
  await explainStage(project.planner(), 's', { log: silentLog }, (step) => steps.push(step));
  expect(steps[1].sql.join('\n')).toMatch(/cost_\d+ > 100D/);
  expect([...steps[2].gathersBecause]).toEqual([expect.stringContaining('lag with no groups')]);
  expect(project.has('out')).toBe(false);
});
