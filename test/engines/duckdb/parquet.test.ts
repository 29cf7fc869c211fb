import { join } from 'node:path';
import { expect, test } from 'vitest';
import { memoryEngine } from '../../../src/engines/memory/engine.js';
import { vectorOf } from '../../../src/frame/table/builder.js';
import { columnOf, fieldsOf, tableOf } from '../../../src/frame/table/table.js';
import { silentLog } from '../../../src/log.js';
import { duckDb, inMemory } from '../../support/duckdb.js';
import { folderWith } from '../../support/folder.js';
import { tableFrom } from '../../support/tables.js';
import { expectSameLoad, expectSameTable } from './agreement.js';
import { samples } from './samples.js';

function storedAs(type, spelling, values) {
  return { ...tableFrom({ [`${spelling}:${type}`]: values }).columns[0], storedAs: spelling };
}

async function written(engine, table, options = {}) {
  const file = {
    path: join(folderWith(), "it's [a]*.parquet"),
    name: 'data.parquet',
    format: 'parquet',
    options,
  };
  await engine.write(file, { kind: 'table', table, fields: fieldsOf(table) });
  return { ...file, options: {} };
}

async function readBack(file) {
  return memoryEngine.collect((await memoryEngine.load(file, { log: silentLog })).relation);
}

async function expectSameBothWays(table, options = {}) {
  const [ours, theirs] = [await written(memoryEngine, table, options), await written(duckDb, table, options)];
  expectSameTable(await readBack(theirs), await readBack(ours), 0);
  await expectSameLoad(ours);
}

const padded = (values) => samples.string.map((_, row) => values[row] ?? null);
const usual = tableFrom(
  Object.fromEntries(Object.entries(samples).map(([type, values]) => [`"${type}':${type}`, padded(values)])),
);

test.each([{}, { compression: 'zstd' }, { compression: 'lz4' }, { compression: null }])(
  'DuckDB reads and writes the usual types, with %j',
  async (options) => {
    expect(await inMemory(() => expectSameBothWays(usual, options))).toEqual([]);
  },
);

test('a column keeps its narrow type while its values fit', async () => {
  const times = ['2024-01-31T09:30:00.120', '1969-12-31T23:59:59.999', null];
  const columns = [
    storedAs('integer', 'int8', [-128, 127, null]),
    storedAs('integer', 'int16', [1, 2 ** 15, null]),
    storedAs('integer', 'uint32', [0, 2 ** 32 - 1, null]),
    storedAs('integer', 'uint8', [0, -1, null]),
    storedAs('integer', 'decimal(9,0)', [1, -999999999, null]),
    storedAs('float', 'float32', [0.1, -Infinity, null]),
    columnOf({ name: 'cost', type: 'decimal(15,2)' }, [0.07, -9999999999999.99, null]),
    columnOf({ name: 'rate', type: 'decimal(3,3)' }, [0.125, 0, null]),
    storedAs('datetime', 'timestamp[ms]', times),
    storedAs('datetime', 'timestamp[ns]', times),
  ];
  expect(await inMemory(() => expectSameBothWays(tableOf(columns)))).toEqual([]);
});

test.each([
  ['names that differ in case', tableFrom({ a: [1], A: [2], A_1: [3] })],
  ['lists', tableFrom({ a: [[1, 2], null] })],
  ['no values', tableFrom({ a: [1], b: [null] })],
  ['nanoseconds', tableOf([storedAs('string', 'timestamp[ns]', ['2024-01-31T09:30:00.000000001'])])],
  ['wide decimals', tableOf([storedAs('string', 'decimal(38,2)', ['12345678901234567890.12'])])],
])('our own reader and writer take a table with %s', async (_, table) => {
  expect(await inMemory(() => expectSameBothWays(table))).toHaveLength(2);
});

test.each([
  { nrows: 2 },
  { columns: ['c', 'a'] },
  { usecols: [1, 2], index_col: 'c' },
  { dtype: { a: 'str' } },
  { usecols: ['d'] },
])('the option %j means the same', async (options) => {
  const file = await written(
    memoryEngine,
    tableFrom({ a: [1, 2, 3], b: ['x', 'y', null], c: [0.5, null, 1] }),
  );
  await expectSameLoad({ ...file, options }, { usedColumns: new Set(['a', 'c']) });
});

test.each([
  ['date', 2 ** 31 - 1],
  ['datetime', 2n ** 63n - 1n],
  ['instant', 1n - 2n ** 63n],
])('an infinite %s is refused on both engines', async (type, infinity) => {
  const file = await written(
    memoryEngine,
    tableOf([{ name: 'until', type, vector: vectorOf(type, [0, infinity]) }]),
  );
  for (const engine of [memoryEngine, duckDb])
    await expect(engine.load(file, { log: silentLog })).rejects.toThrow(/"until".*"infinity"/);
});
