import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { memoryEngine } from '../../src/engines/memory/engine.js';
import { sparkDialect } from '../../src/engines/spark/dialect/dialect.js';
import { selectParts } from '../../src/engines/spark/files/parquet-parts.js';
import { Session } from '../../src/engines/sql/session.js';
import { shortestFloat32 } from '../../src/formats/columnar/decimal.js';
import { columnOf, fieldsOf, tableOf } from '../../src/frame/table/table.js';
import { silentLog } from '../../src/log.js';
import { expectSameLoad, expectSameTable } from '../engines/duckdb/agreement.js';
import { samples } from '../engines/duckdb/samples.js';
import { folderWith } from '../support/folder.js';
import { tableFrom } from '../support/tables.js';
import { sparkDatabase, sparkForFiles } from './session.js';

const { spark, inMemory } = await sparkForFiles();
const database = await sparkDatabase({ 'spark.sql.parquet.outputTimestampType': 'INT96' });

function storedAs(type, spelling, values) {
  return { ...tableFrom({ [`${spelling}:${type}`]: values }).columns[0], storedAs: spelling };
}

async function written(engine, table, options = {}) {
  const path = join(folderWith({ 'ward=A/other': '' }), "ward=A/it's [a]*%20 é{a,b}.parquet");
  const file = { path, name: 'data.parquet', format: 'parquet', options };
  await engine.write(file, { kind: 'table', table, fields: fieldsOf(table) });
  return { ...file, options: {} };
}

async function readBack(file) {
  return memoryEngine.collect((await memoryEngine.load(file, { log: silentLog })).relation);
}

function reasonsBothWays(table, options = {}) {
  return inMemory(async () => {
    const [ours, theirs] = [
      await written(memoryEngine, table, options),
      await written(spark, table, options),
    ];
    expectSameTable(await readBack(theirs), await readBack(ours), 0);
    await expectSameLoad(ours, {}, spark);
  });
}

/** A file as Spark writes it when left to itself. */
async function sparksOwn(name, select) {
  await database.write(`SELECT /*+ COALESCE(1) */ ${select}`, {
    format: 'parquet',
    path: database.staging.locationOf(name),
  });
  return { path: database.staging.partsIn(name)[0], name, format: 'parquet', options: {} };
}

test('Spark reads and writes the usual types, under any names', async () => {
  const padded = (values) => samples.string.map((_, row) => values[row] ?? null);
  const typed = Object.entries(samples).map(([type, values]) => [
    `\`${type}.\${a} ,;:${type}`,
    padded(values),
  ]);
  const table = tableFrom({ ...Object.fromEntries(typed), a: padded([1]), A: padded([2]), none: padded([]) });
  expect(await reasonsBothWays(table, { compression: 'zstd' })).toEqual([]);
});

test('a column keeps its narrow type while its values fit', async () => {
  const times = ['2024-01-31T09:30:00.120', '1969-12-31T23:59:59.999', null];
  const columns = [
    storedAs('integer', 'int8', [-128, 127, null]),
    storedAs('integer', 'int16', [1, 2 ** 15, null]),
    storedAs('integer', 'uint32', [0, 2 ** 32 - 1, null]),
    storedAs('integer', 'uint8', [0, 255, null]),
    storedAs('integer', 'uint16', [0, -1, null]),
    storedAs('integer', 'decimal(9,0)', [1, -999999999, null]),
    storedAs('integer', 'decimal(38,0)', [1, -(2n ** 63n), null]),
    columnOf({ name: 'cost', type: 'decimal(18,2)' }, [0.07, '-9999999999999999.99', null]),
    columnOf({ name: 'rate', type: 'decimal(3,3)' }, [0.125, 0, null]),
    columnOf({ name: 'wide', type: 'decimal(18,4)', storedAs: 'decimal(20,4)' }, [1.5, -0.0001, null]),
    storedAs('datetime', 'timestamp[ms]', times),
    storedAs('datetime', 'timestamp[ns]', times),
    storedAs('instant', 'timestamp[ns,UTC]', ['9999-12-31T00:00:00Z', null, null]),
    columnOf({ name: 'zoned', type: 'instant', parameters: { zone: 'Europe/London' } }, [0, 1, null]),
  ];
  expect(await reasonsBothWays(tableOf(columns), { compression: 'lz4' })).toEqual([]);
});

test('a float of 32 bits is widened to its shortest digits', async () => {
  const values = Array.from({ length: 5000 }, (_, row) => Math.sin(row) * 10 ** ((row % 14) - 8));
  const floats = [...values, 0.1, -0, 2 ** 24, -Infinity].map((value) => shortestFloat32(Math.fround(value)));
  expect(await reasonsBothWays(tableOf([storedAs('float', 'float32', floats)]))).toEqual([]);
});

test.each([
  ['lists', tableFrom({ a: [[1, 2], null] }), 2],
  ['nanoseconds', tableOf([storedAs('string', 'timestamp[ns]', ['2024-01-31T09:30:00.123456789'])]), 2],
  [
    'categories',
    tableOf([
      columnOf({ name: 'a', type: 'string', categories: { values: ['z', 'x'], isOrdered: true } }, ['x']),
    ]),
    1,
  ],
])('stagerun does what Spark cannot with %s, and says so', async (_, table, count) => {
  expect(await reasonsBothWays(table)).toHaveLength(count);
});

// Otherwise Spark's writer sorts the rows again by those two alone, and need not keep their order.
test('the rows reach the writer sorted by their folder and part, even if there is one folder', async () => {
  const session = new Session(database, sparkDialect, { sql() {}, inMemory() {} });
  const table = tableFrom({ a: [1, 2] });
  const query = await session.upload(fieldsOf(table), [table]);
  const select = await selectParts(session, query, [...query.columns.values()], '0', 0);
  const { columns } = await database.readAll(`EXPLAIN ${select}`, [{ name: 'plan', type: 'string' }]);
  expect(columns[0].vector.get(0)).toMatch(/Sort \[folder#[^,]*, part#[^,]*, place#/);
});

test("Spark's own times and NaN are read as by our reader", async () => {
  const file = await sparksOwn(
    'own',
    "TIMESTAMP '1500-01-31 09:30:00.123456' AS time, 'NaN'::DOUBLE AS x, 7 AS n",
  );
  expect(
    await inMemory(() => expectSameLoad({ ...file, options: { usecols: ['time', 'x'] } }, {}, spark)),
  ).toEqual([]);
});

test.each([
  {
    dtype: { n: 'float' },
    parse_dates: ['day'],
    dayfirst: true,
    na_values: [-9],
    usecols: ['day', 'n'],
    index_col: 'day',
  },
  { dtype: { n: 'uint8' } },
])('Spark reads a file whose options convert its values: %j', async (options) => {
  const file = await written(
    memoryEngine,
    tableFrom({ n: [1, -9], other: ['x', 'y'], 'day:string': ['01/02/2024', null] }),
  );
  const reasons = await inMemory(() => expectSameLoad({ ...file, options }, {}, spark));
  expect(reasons.join()).not.toContain('whole');
});

test('a time of INT96 that nanoseconds cannot hold is written in microseconds', async () => {
  const file = await sparksOwn('late', "TIMESTAMP '9999-12-31 00:00:00' AS time");
  const output = { ...file, path: join(folderWith(), 'late.parquet') };
  await spark.write(output, (await spark.load(file, { log: silentLog })).relation);
  expect(fieldsOf(await readBack(output))).toEqual([{ name: 'time', type: 'datetime' }]);
});

test('text that is not UTF-8 is refused in the same words', async () => {
  await expectSameLoad(await sparksOwn('latin', "X'E9'::STRING AS name"), {}, spark);
});

test('a damaged page is an error that names the file', async () => {
  const own = await sparksOwn('damaged', 'xxhash64(id) AS n FROM range(100)');
  const [bytes, path] = [readFileSync(own.path), join(folderWith(), 'damaged.parquet')];
  bytes[200] ^= 1;
  writeFileSync(path, bytes);
  const { relation } = await spark.load({ ...own, path }, { log: silentLog });
  await expect(spark.collect(relation)).rejects.toThrow('Spark cannot read "damaged"');
});
