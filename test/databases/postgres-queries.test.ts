import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { silentLog } from '../../src/log.js';
import { peerEnvironment } from '../interop/peers.js';
import { cliPath, stagerun } from '../support/cli.js';
import { folderWith, writeFiles } from '../support/folder.js';
import { follow } from '../support/manual.js';
import { projectWith } from '../support/project.js';
import { ENGINES, queryProject } from './project.js';
import { databaseOn, databaseOnOwnServer } from './servers.js';
import { projectAt } from './stages.js';

const VISITS = `CREATE TABLE visits (id bigint PRIMARY KEY, ward text, admitted date, cost numeric(8, 2));
  INSERT INTO visits VALUES (9007199254740993, 'O''Neil', '2024-07-01', 80), (2, '007', '2024-08-01', 9.5), (1, 'A', '2024-06-30', 1);`;

function withVisits() {
  const database = databaseOn('postgres');
  database.sql(VISITS);
  return database;
}

test.each([
  ['ward = :x', `"O'Neil"`, ['9007199254740993']],
  ['ward = :x', `"' OR true --"`, []],
  ['ward = :x', '007', ['2']],
  ['id = :x', '9007199254740993', ['9007199254740993']],
  ['admitted < :x', '2024-07-01', ['1']],
  ['id / :x = 0.5', '2.0', ['1']],
  ['id = 1 AND :x < 10', '9', ['1']],
  ['ward IN :x', '[A, 007]', ['1', '2']],
  ['id NOT IN (:x)', '[1, 2]', ['9007199254740993']],
  ['ward = ANY(:x)', `[A, 'a,"b']`, ['1']],
  ['ward = ANY(:x)', '[]', []],
  [':x AND id = 2', 'true', ['2']],
  ['id = coalesce(:x, 1)', 'null', ['1']],
  ["id::text = :x::text AND ':y' <> $$:z$$ /* :a /* :b */ :c */", '2', ['2']],
])('WHERE %s with %s', async (condition, value, ids) => {
  const { url } = withVisits();
  const project = queryProject(url, {});
  writeFiles(project.folder, {
    'q.sql': `SELECT id FROM visits WHERE ${condition} ORDER BY id; -- :end`,
    'params.yaml': `x: ${value}\ns:\n  load: {connection: {url_env: TEST_DATABASE_URL}, query_file: q.sql, parameters: {x: $(x)}}\n  write: {path: out.parquet}`,
  });
  expect((await project.columns()).id).toEqual(['integer', ...ids]);
});

test('a backslash in a string means what the server takes it for', async () => {
  const { url } = databaseOn('postgres');
  const load = { query: "SELECT 'a\\' :b' || :x AS t ORDER BY 1", parameters: { x: '!' } };
  const project = queryProject(`${url}?options=-c%20standard_conforming_strings=off`, load);
  expect(await project.columns()).toEqual({ t: ['string', "a' :b!"] });
});

test('a table keeps its capitals and quotes, and one with no key gets a warning', async () => {
  const { url, sql } = databaseOn('postgres');
  sql('CREATE SCHEMA "Clinic"; CREATE VIEW "Clinic"."a.""B" AS SELECT 1 AS n');
  const project = queryProject(url, { table: ['Clinic', 'a."B'] });
  expect(await project.columns()).toEqual({ n: ['integer', '1'] });
  expect(project.warnings).toMatchObject([
    {
      message: expect.stringContaining('no primary key'),
      position: { sourceLine: expect.stringContaining('"table"') },
    },
  ]);
});

test.each([
  ['DELETE FROM visits RETURNING id', 'read-only'],
  ['WITH gone AS (DELETE FROM visits RETURNING id) SELECT * FROM gone', 'read-only'],
  ['SELECT wipe()', 'read-only'],
  ['COMMIT; DELETE FROM visits', 'several statements'],
  ['COMMIT', 'gives no columns'],
  ['COPY visits TO STDOUT', 'gives no columns'],
])('%s changes nothing', async (query, fault) => {
  const { url, sql } = withVisits();
  sql('CREATE FUNCTION wipe() RETURNS int LANGUAGE sql AS $$DELETE FROM visits; SELECT 1$$');
  expect((await queryProject(url, { query }).failure()).message).toContain(fault);
  expect(sql('SELECT count(*) FROM visits')).toEqual([['3']]);
});

test("a mistake is exit 3, at its place in the query's file", () => {
  const { url } = withVisits();
  const files = {
    'q.sql': "SELECT '😀', :x,\r\n  id, wardd\r\nFROM visits ORDER BY id",
    'out.parquet': 'old',
  };
  const { folder, text } = queryProject(url, { query_file: 'q.sql', parameters: { x: 1 } }, {}, files);
  const { status, stderr } = stagerun(folder, ['run', 's']);
  expect(stderr).toMatch(/column "wardd" does not exist\n {2}q\.sql:2:7\n[\s\S]*"visits\.ward"/);
  expect([status, text('out.parquet')]).toEqual([3, 'old']);
});

test.each([
  ['SELECT who::int FROM people', 'invalid input syntax for type integer: "***"'],
  ['SELECT who::json FROM people', 'invalid input syntax for type json'],
  ['SELECT who::int[] FROM people', 'malformed array literal'],
  ['SELECT who::regclass FROM people', '"***"'],
  ['SELECT make_date(born, 13, 1) FROM people', 'out of range'],
  ['SELECT complain(who) FROM people', '***'],
  ['SELECT who, born FROM people', 'column "who"', { dtype: { who: 'int' } }],
  ['SELECT who, born FROM people', 'column "born"', { dtype: { born: 'bool' } }],
])('%s shows no value', async (query, fault, options = {}) => {
  const { url, sql } = databaseOn('postgres');
  sql(`CREATE TABLE people AS SELECT 'Zebedee"x"Quill' AS who, 1937 AS born;
    CREATE FUNCTION complain(t text) RETURNS int LANGUAGE plpgsql AS $$BEGIN RAISE 'no bed for %', t USING ERRCODE = '42000'; END$$`);
  const validations = [{ id: 'not_null', column: 'who', sensitive: true }];
  const project = queryProject(url, { query, ...options }, { validations });
  for (const engine of ENGINES) {
    const error = await project.failure('s', { engine });
    expect(error.message).toContain(fault);
    expect(
      inspect([error.problems, error.cause, project.warnings, project.logged], { depth: null }),
    ).not.toMatch(/zebedee|quill|1937/i);
  }
});

test.each(ENGINES)('a schema types the rows, and a report places a failing one, on %s', async (engine) => {
  const schema = { columns: { cost: { dtype: 'float', coerce: true, checks: { greater_than: 5 } } } };
  const project = queryProject(
    withVisits().url,
    { table: 'visits', schema },
    { report: { failures: 'failures.csv' } },
  );
  expect((await project.failure('s', { engine })).kind).toBe('validation');
  const [names, cells] = project
    .text('failures.csv')
    .split('\n')
    .map((line) => line.split(','));
  expect(Object.fromEntries(names.map((name, index) => [name, cells[index]]))).toMatchObject({
    file: 'visits',
    row: '1',
    column: 'cost',
  });
});

test('each item of a foreach joins its query with a file', async () => {
  const { url } = withVisits();
  const project = projectAt(
    url,
    {
      s: {
        foreach: [1, 2],
        load: [
          {
            connection: { url_env: 'TEST_DATABASE_URL' },
            query: 'SELECT ward FROM visits WHERE id = :id ORDER BY 1',
            parameters: { id: '$(item)' },
          },
          { path: 'more.csv' },
        ],
        transformations: [{ id: 'combine', new_key: 'all' }],
        write: { path: 'out/$(item).csv' },
      },
    },
    { 'more.csv': 'ward\nZ\n' },
  );
  await project.run();
  expect([project.text('out/1.csv'), project.text('out/2.csv')]).toEqual(['ward\nA\nZ\n', 'ward\n007\nZ\n']);
});

test('a server that stops during a read changes no output', async () => {
  const { url, stop, start } = await databaseOnOwnServer('postgres');
  const query = 'SELECT generate_series(1, 1000000000) AS i';
  for (const engine of ENGINES) {
    const project = queryProject(url, { query }, {}, { 'out.parquet': 'old' });
    const before = project.files();
    let stopped: Promise<void>;
    const progress = (task) => {
      if (task.endsWith('rows')) stopped ??= stop();
    };
    const error = await project.failure('s', { engine, log: { ...silentLog, progress } });
    expect(error).toMatchObject({ kind: 'run', message: expect.stringContaining('the connection was lost') });
    expect([project.files(), project.text('out.parquet')]).toEqual([before, 'old']);
    await stopped.then(start);
  }
});

test.each(ENGINES)('Ctrl-C cancels the query on %s', async (engine) => {
  const { url, sql, database } = databaseOn('postgres');
  const { folder, has } = queryProject(url, { query: 'SELECT pg_sleep(100)' }, { engine });
  const sleepers = () =>
    sql(
      `SELECT count(*) FROM pg_stat_activity WHERE datname = '${database}' AND wait_event = 'PgSleep'`,
    )[0][0];
  const child = spawn(process.execPath, [cliPath, 'run', 's'], { cwd: folder });
  await expect.poll(sleepers, { timeout: 60_000, interval: 300 }).toBe('1');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  await expect.poll(sleepers, { timeout: 20_000 }).toBe('0');
  expect(has('out.parquet')).toBe(false);
});

test('DVC reruns a later stage only when the rows have changed', () => {
  const { url, sql, password } = withVisits();
  const { folder, text } = projectWith({
    stagerun: { command: `node ${cliPath}` },
    extract: { load: { connection: 'warehouse', table: 'visits' }, write: { path: 'visits.parquet' } },
    later: { load: { path: 'visits.parquet' }, write: { path: 'later.csv' } },
  });
  const run = (command) =>
    execSync(`(${command}) 2>&1`, { cwd: folder, env: peerEnvironment(), encoding: 'utf8' });
  run(
    `dvc init -q --no-scm && dvc config --local db.warehouse.url ${url} && node ${cliPath} update-all -y && dvc repro`,
  );
  expect(run('dvc repro')).toMatch(/Running stage 'extract'[\s\S]*Stage 'later' didn't change/);
  sql("UPDATE visits SET ward = 'B' WHERE id = 1");
  run('dvc repro');
  expect(text('later.csv')).toContain('\n1,B,');
  expect(text('dvc.yaml') + text('dvc.lock')).not.toContain(password);
});

test('the examples in docs/databases.md work', () => {
  const { url } = withVisits();
  const folder = folderWith({ '.dvc/config': `['db "warehouse"']\n    url = ${url}\n` });
  mkdirSync(join(folder, 'bin'));
  symlinkSync(cliPath, join(folder, 'bin/stagerun'));
  const env = { ...process.env, PATH: `${folder}/bin:${process.env.PATH}` };
  expect(follow('docs/databases.md', folder, env)).toBeGreaterThan(1);
});
