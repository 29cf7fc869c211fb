import { expect, test } from 'vitest';
import { writeFiles } from '../support/folder.js';
import { databaseOn, databaseOnOwnServer } from './servers.js';
import { connection, projectAt, proxyTo, startCommand, until } from './stages.js';

const TABLE = 'CREATE TABLE t AS SELECT 7 AS id;';
const SLOW_ROW = `CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql
  AS 'BEGIN IF NEW.id = 2000 THEN PERFORM pg_sleep(600); END IF; RETURN NEW; END';
  CREATE TRIGGER slow BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION slow()`;
const SLEEPING =
  "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'";

function replacing(url: string, rows = 1, engine = 'arquero') {
  const write = [{ path: 'out.csv' }, { connection, table: 't', if_exists: 'replace', receipt: 'out.json' }];
  const csv = `id\n${Array.from({ length: rows }, (_, row) => row).join('\n')}\n`;
  const files = { 'rows.csv': csv, 'out.csv': 'earlier', 'out.json': 'earlier' };
  const project = projectAt(url, { s: { engine, load: { path: 'rows.csv' }, write } }, files);
  const before = project.files();
  const isUntouched = () => {
    expect(project.files()).toEqual(before);
    return project.text('out.csv') === 'earlier' && project.text('out.json') === 'earlier';
  };
  return { ...project, isUntouched };
}

test.each(['arquero', 'duckdb'])(
  'a server that stops during a write changes nothing (%s)',
  async (engine) => {
    const { url, sql, stop, start } = await databaseOnOwnServer('postgres');
    sql(TABLE + SLOW_ROW);
    const project = replacing(url, 1_000_000, engine);
    const { ended } = startCommand(project.folder);
    await until(() => sql(SLEEPING).length > 0);
    await stop();
    const { status, stderr } = await ended;
    expect([status, stderr]).toEqual([
      3,
      expect.stringContaining('cannot write table t: the connection was lost'),
    ]);
    await start();
    expect([sql('TABLE t'), project.isUntouched()]).toEqual([[['7']], true]);
  },
);

test('readers see the old rows during a write, and Ctrl-C cancels it', async () => {
  const { url, sql } = databaseOn('postgres');
  sql(TABLE + SLOW_ROW);
  const project = replacing(url, 5000);
  const { child, ended } = startCommand(project.folder);
  await until(() => sql(SLEEPING).length > 0);
  expect(sql("SET lock_timeout = '1s'; TABLE t")).toEqual([['7']]);
  expect(() => sql("SET lock_timeout = '50ms'; INSERT INTO t VALUES (8)")).toThrow('lock timeout');
  child.kill('SIGINT');
  expect((await ended).signal).toBe('SIGINT');
  await until(() => sql(SLEEPING).length === 0);
  expect([sql('TABLE t'), project.isUntouched()]).toEqual([[['7']], true]);
});

/** `meddle` is given the COMMIT, in place of the server. */
async function meddlingWithCommit(meddle) {
  const database = databaseOn('postgres');
  database.sql(TABLE);
  const proxy = await proxyTo(database, (bytes, sockets) => {
    if (!bytes.includes('COMMIT\0')) return true;
    meddle({ ...sockets, proxy, pass: () => sockets.server.write(bytes) });
    return false;
  });
  return { ...replacing(proxy.url), rows: () => database.sql('TABLE t').flat() };
}

test('a commit whose answer is lost is asked about, and stands', async () => {
  const project = await meddlingWithCommit(({ client, pass }) => [pass(), client.destroy()]);
  await project.run();
  expect([project.rows(), project.text('out.csv')]).toEqual([['0'], 'id\n0\n']);
});

test('a commit that never arrived takes the files back', async () => {
  const project = await meddlingWithCommit(({ client }) => client.destroy());
  expect((await project.failure()).message).toMatch(/cannot commit.*no table and no file was changed/);
  expect([project.rows(), project.isUntouched()]).toEqual([['7'], true]);
});

test('a commit that cannot be asked about is said to be in doubt', async () => {
  const project = await meddlingWithCommit(({ client, pass, proxy }) => [
    pass(),
    proxy.close(),
    client.destroy(),
  ]);
  expect((await project.failure()).message).toContain('either all its tables were written or none');
  expect([project.rows(), project.isUntouched()]).toEqual([['0'], true]);
});

test('Ctrl-C during the commit waits for it, so that the files agree with the table', async () => {
  const project = await meddlingWithCommit(({ pass }) => [child.kill('SIGINT'), setTimeout(pass, 500)]);
  const { child, ended } = startCommand(project.folder);
  const { signal, stderr } = await ended;
  expect([signal, project.rows(), project.text('out.csv')]).toEqual(['SIGINT', ['0'], 'id\n0\n']);
  expect(stderr).toContain('commit to TEST_DATABASE_URL');
});

test('no command but run connects to write', async () => {
  let isHeard = false;
  const { url } = await proxyTo(databaseOn('postgres'), () => {
    isHeard = true;
    return true;
  });
  const project = replacing(url);
  writeFiles(project.folder, {
    'params.test.yaml': 's: [{name: a, given: {rows: [{id: 1}]}, expect: {rows: [{id: 1}]}}]',
  });
  const commands = ['check', 'test', 'list', 'get-config s', 'preview s', 'explain s', 'update-all -y'];
  for (const command of commands)
    expect((await startCommand(project.folder, command).ended).status, command).toBe(0);
  expect([isHeard, project.text('out.json')]).toEqual([false, 'earlier']);
  await project.run();
  expect(isHeard).toBe(true);
});
