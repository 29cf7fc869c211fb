import { expect, test } from 'vitest';
import { runError } from '../../src/errors.js';
import { columnOf, fieldsOf, tableOf } from '../../src/frame/table/table.js';
import { cellsOf } from '../../src/frame/table/vector.js';
import { sparkDatabase } from './session.js';

const database = await sparkDatabase();
const integer = [{ name: 'n', type: 'integer' }];
const valuesOf = ({ columns }) => columns.map(({ vector }) => cellsOf(vector));

const EDGES = {
  string: ['', 'a\0b', '😀 "\\', null],
  integer: [-(2n ** 63n), 2n ** 63n - 1n, -1, null],
  float: [-0, 5e-324, Number.NEGATIVE_INFINITY, null],
  boolean: [true, false, true, null],
  date: [-719_162, -141_430, 2_932_896, null],
  datetime: [-62_135_596_800_000_000n, 1_710_037_800_000_001, -1, null],
  instant: [253_402_300_799_999_999n, 1_710_037_800_000_001, 0, null],
  'decimal(18,2)': ['9999999999999999.99', -0.01, 1.5, null],
  list: [[1, [2]], [], ['a'], null],
  empty: [null, null, null, null],
};

test('the edges of every type survive an upload, and being stored', async () => {
  const table = tableOf(
    Object.entries(EDGES).map(([type, cells], i) => columnOf({ name: `c${i}`, type }, cells)),
  );
  const fields = fieldsOf(table);
  expect(await database.upload('edges', fields, [table, table], 'n')).toBe(8);
  expect(await database.store('kept', 'SELECT * FROM edges WHERE n >= 4')).toBe(4);
  const read = await database.readAll('SELECT * FROM kept ORDER BY n', [...fields, ...integer]);
  expect(valuesOf(read)).toEqual([...Object.values(EDGES), [4, 5, 6, 7]]);
});

test('a table may have no rows, or no columns', async () => {
  expect(await database.upload('no_rows', integer, [], 'counter')).toBe(0);
  expect(await database.store('still_none', 'SELECT n FROM no_rows')).toBe(0);
  expect(valuesOf(await database.readAll('SELECT n FROM still_none', integer))).toEqual([[]]);
  expect(await database.upload('no_columns', [], [tableOf([], 2)], 'n')).toBe(2);
  expect(valuesOf(await database.readAll('SELECT n FROM no_columns ORDER BY n', integer))).toEqual([[0, 1]]);
});

test('rows that take several requests keep their numbers, and come back in batches', async () => {
  const texts = Array.from({ length: 30_000 }, (_, row) => String(row).padEnd(700, '.'));
  const field = { name: 'text', type: 'string' };
  await database.upload('long', [field], [tableOf([columnOf(field, texts)])], 'n');
  const batches = [];
  for await (const batch of database.read('SELECT text FROM long ORDER BY n', [field], 10_000))
    batches.push(batch);
  expect(batches.length).toBeGreaterThan(1);
  expect(batches.flatMap((batch) => valuesOf(batch)[0]).join()).toBe(texts.join());
});

test('a result that may be large comes a file at a time, in its order', async () => {
  const sql = 'WITH t AS (SELECT id FROM range(0, 6, 1, 2)) SELECT id, id FROM t';
  const pages = [];
  for await (const page of database.read(sql, [...integer, ...integer], 100, 1e9))
    pages.push(valuesOf(page)[1]);
  expect(pages).toEqual([
    [0, 1, 2],
    [3, 4, 5],
  ]);
});

test('an error that SQL raises is ours again, from a query or from a write', async () => {
  const ours = runError('ours');
  const sql = `SELECT if(id = 2, raise_error('${database.messageFor(ours)}'), id) AS n FROM range(3)`;
  await expect(database.readAll(sql, integer)).rejects.toBe(ours);
  await expect(database.store('failed', sql)).rejects.toBe(ours);
  await expect(database.store('big', 'SELECT id + 9223372036854775807 AS n FROM range(2)')).rejects.toThrow(
    '64 bits',
  );
});

test("Spark's own errors show no value", async () => {
  const error = await database
    .readAll("SELECT CAST('Ada Lovelace' AS BIGINT)", integer)
    .catch((thrown) => thrown);
  expect(error.problems[0].message).toBe('Spark failed with CAST_INVALID_INPUT');
  expect(error.cause).toBeUndefined();
});
