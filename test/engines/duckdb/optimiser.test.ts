// What DuckDB would get wrong if it were left to rewrite our SQL as it likes.
import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { call, column, summary } from '../../../src/frame/expression/tree.js';
import { Frame } from '../../../src/frame/frame.js';
import { silentLog } from '../../../src/log.js';
import { duckDb } from '../../support/duckdb.js';
import { folderWith } from '../../support/folder.js';
import { columnsIn, onEachEngine } from '../../support/tables.js';
import { exactValues, orderOfSteps } from '../optimiser-traps.js';

const x = column('x');

onEachEngine('the order of steps', orderOfSteps);
onEachEngine('values', exactValues);

async function loaded(files, name: string, format: string) {
  const file = { path: join(folderWith(files), name), name, format, options: {} };
  return new Frame(duckDb, (await duckDb.load(file, { log: silentLog })).relation, name);
}

test('NaN is missing, though the statistics of a Parquet file leave it out', async () => {
  const bytes = parquetWriteBuffer({ columnData: [{ name: 'x', type: 'DOUBLE', data: [1, Number.NaN, 3] }] });
  const rows = await loaded({ 'a.parquet': new Uint8Array(bytes) }, 'a.parquet', 'parquet');
  expect(await rows.filter(call('greater', x, 2)).count()).toBe(1);
  expect(await rows.summarise([summary('count_present', x), summary('max', x)])).toEqual([2, 3]);
});

test.skipIf(process.platform === 'win32')('a path is no pattern, even with a backslash', async () => {
  const files = { 'a\\b[1].csv': 'x,y\n1,2\n', 'a/b[1].csv': 'x,y\n3,4\n' };
  expect(await columnsIn(await loaded(files, 'a\\b[1].csv', 'csv'))).toEqual({ x: [1], y: [2] });
});
