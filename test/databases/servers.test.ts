import { expect, test } from 'vitest';
import { databaseOn, databaseOnOwnServer } from './servers.js';

test.each(['postgres', 'mariadb'])('%s keeps its rows over a stop and a start', async (kind) => {
  expect(databaseOn(kind).sql("SELECT 1, 'é'")).toEqual([['1', 'é']]);
  const { sql, stop, start } = await databaseOnOwnServer(kind);
  sql('CREATE TABLE t (a int); INSERT INTO t VALUES (7)');
  await stop();
  expect(() => sql('SELECT 1')).toThrow();
  await start();
  expect(sql('SELECT a FROM t')).toEqual([['7']]);
});
