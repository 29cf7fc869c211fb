import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { writeFiles } from '../support/folder.js';
import { databaseOn } from './servers.js';
import { connection, projectAt } from './stages.js';

const entry = (table, more = {}) => ({ connection, table, receipt: `${table}.json`, ...more });

function writing(csv: string, setUp: string, write = {}, stage = {}) {
  const { url, sql } = databaseOn('postgres');
  sql(setUp);
  const params = { s: { load: { path: 'rows.csv' }, write: entry('t', write), ...stage } };
  return { ...projectAt(url, params, { 'rows.csv': csv }), sql };
}

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  test('a missing table is created, and the receipt has the hash of its rows', async () => {
    const csv =
      'id,code,kg,ok,day,seen,sent\n9007199254740993,007,1.5,true,2024-07-01,2024-07-01T00:30:00.000001,2024-07-01T00:30:00+01:00\n2,,,,,,\n';
    const project = writing(csv, '', {}, { engine });
    expect((await project.run()).outputs).toEqual(['t.json']);
    expect(
      project
        .sql("SELECT atttypid::regtype FROM pg_attribute WHERE attrelid = 't'::regclass AND attnum > 0")
        .flat(),
    ).toEqual([
      'bigint',
      'text',
      'double precision',
      'boolean',
      'date',
      'timestamp without time zone',
      'timestamp with time zone',
    ]);
    expect(project.sql("SET timezone = 'UTC'; TABLE t")).toEqual([
      [
        '9007199254740993',
        '007',
        '1.5',
        't',
        '2024-07-01',
        '2024-07-01 00:30:00.000001',
        '2024-06-30 23:30:00+00',
      ],
      ['2', '', '', '', '', '', ''],
    ]);
    const sent = `id\tcode\tkg\tok\tday\tseen\tsent\n9007199254740993\t007\t1.5\ttrue\t2024-07-01\t2024-07-01T00:30:00.000001\t2024-06-30T23:30:00Z\n2${'\t\\N'.repeat(6)}\n`;
    const sha256 = createHash('sha256').update(sent).digest('hex');
    expect(JSON.parse(project.text('t.json'))).toEqual({
      version: 1,
      table: 't',
      if_exists: 'fail',
      rows: 2,
      sha256,
    });
    expect((await project.failure()).message).toMatch(
      /cannot write table t: it already exists \(set "if_exists"/,
    );
  });

  test('a bad row after many good ones leaves the table and the files as they were', async () => {
    const ids = Array.from({ length: 300_000 }, (_, row) => (row === 150_000 ? 3_000_000_000 : row));
    const write = [{ path: 'out.csv' }, entry('t', { if_exists: 'replace' })];
    const project = writing(
      `id\n${ids.join('\n')}\n`,
      'CREATE TABLE t AS SELECT 7 AS id',
      {},
      { engine, write },
    );
    writeFiles(project.folder, { 'out.csv': 'earlier' });
    const { kind, message } = await project.failure();
    expect([kind, project.sql('TABLE t'), project.text('out.csv'), project.has('t.json')]).toEqual([
      'run',
      [['7']],
      'earlier',
      false,
    ]);
    expect(message).toContain('row 150,001 of column "id": value "***" is out of range for type integer');
  });
});

test('replace keeps grants, constraints and views, and append keeps the rows', async () => {
  const setUp = `CREATE TABLE t (n serial, id int PRIMARY KEY, note text); INSERT INTO t (id) VALUES (1);
    GRANT SELECT ON t TO PUBLIC; CREATE VIEW v AS SELECT id FROM t`;
  const project = writing('id\n1\n2\n', setUp, { if_exists: 'replace' });
  await project.run();
  expect(project.sql("TABLE v; SELECT has_table_privilege('public', 't', 'SELECT')")).toEqual([
    ['1'],
    ['2'],
    ['t'],
  ]);
  expect(project.warnings.map(({ message }) => message)).toEqual([
    'table t: nothing is written to "note", which will be NULL',
  ]);
  const appending = writing('id\n2\n', setUp, { if_exists: 'append' });
  await appending.run();
  expect(appending.sql('TABLE v')).toEqual([['1'], ['2']]);
  expect((await appending.failure()).message).toMatch(
    /row 1: duplicate key value violates unique constraint "t_pkey" \(/,
  );
});

describe('a column of the table', () => {
  const types = `CREATE DOMAIN pence AS numeric(6,2); CREATE TYPE mood AS ENUM ('calm');`;
  async function attempt(type, value, dtype) {
    const { url, sql } = database;
    sql(`DROP TABLE IF EXISTS t; CREATE TABLE t (a ${type})`);
    const load = { path: 'rows.jsonl', ...(dtype && { dtype: { a: dtype } }) };
    const rows = `{"a":null}\n{"a":${typeof value === 'bigint' ? value : JSON.stringify(value)}}\n`;
    const project = projectAt(
      url,
      { s: { load, write: entry('t', { if_exists: 'append' }) } },
      { 'rows.jsonl': rows },
    );
    const error = await project.run().then(
      () => undefined,
      ({ message }) => message,
    );
    return {
      error,
      warnings: project.warnings,
      rows: sql("SET timezone = 'UTC'; SELECT a FROM t WHERE a IS NOT NULL").flat(),
    };
  }
  const database = databaseOn('postgres');
  database.sql(types);
  const [naive, zoned] = ['datetime64[us]', 'datetime64[us, UTC]'];

  test.each([
    ['numeric(5,1)', 1.25],
    ['numeric(5,1)', '1.25', 'decimal(5,2)'],
    ['numeric(5,-1)', 12],
    ['pence', 0.125],
    ['pence[]', [1, 0.125]],
    ['money', 0.125],
    ['real', 0.123456789],
    ['real', 16777217],
    ['double precision', 9007199254740993n],
    ['double precision', '9007199254740993', 'str'],
    ['varchar(2)', 'ab  ', 'str'],
    ['char(2)', 'ab  ', 'str'],
    ['varchar(2)[]', ['ab ']],
    ['name', 'x'.repeat(64)],
    ['"char"', 'ab'],
    ['integer', '007', 'str'],
    ['date', '01/02/2024', 'str'],
    ['date', 'today', 'str'],
    ['date', '2024-07-01T09:30:00', naive],
    ['timestamp(0)', '2024-07-01T09:30:00.5', naive],
    ['timestamptz(3)', '2024-07-01T09:30:00.000001Z', zoned],
    ['timestamp', '2024-07-01T09:30:00.0000001', 'str'],
    ['timestamp', '2024-07-01T09:30:00+01:00', 'str'],
    ['timestamptz', '2024-07-01T09:30:00', 'str'],
    ['time(0)', '09:30:00.5', 'str'],
    ['time', '09:30:00+01', 'str'],
    ['interval day', '1 day 2 hours', 'str'],
    ['jsonb', '[{"k": 1, "k": 2}]', 'str'],
  ])('of %s would change %o', async (type, value, dtype) => {
    const { error, rows } = await attempt(type, value, dtype);
    expect(error).toContain('row 2 of column "a" would be changed to fit');
    expect(rows).toEqual([]);
  });

  test.each([
    ['timestamptz', '2024-07-01T09:30:00', naive, 'has no time zone'],
    ['timestamp', '2024-07-01T09:30:00Z', zoned, 'has a time zone'],
    ['date', '2024-07-01T00:00:00Z', zoned, 'has a time zone'],
    ['integer', 1.5, undefined, 'row 2 of column "a": invalid input syntax for type integer: "***"'],
    ['bigint', 2 ** 60, 'float', 'invalid input syntax'],
    ['mood', 'Siân "Jones" x', undefined, 'column "a": invalid input value for enum mood: "***" ('],
    ['text', 'a\0b', undefined, 'row 2 of column "a" holds a NUL'],
  ])('of %s refuses %o', async (type, value, dtype, message) => {
    const { error, rows } = await attempt(type, value, dtype);
    expect(error).toContain(message);
    expect(rows).toEqual([]);
  });

  test.each([
    ['numeric(5,2)', 1.5, '1.50'],
    ['numeric', '123456789012345678901234.5', '123456789012345678901234.5', 'str'],
    [
      'pence[]',
      [
        [1, 0.25],
        [null, 2],
      ],
      '{{1.00,0.25},{NULL,2.00}}',
    ],
    ['money', 1.5, '$1.50'],
    ['real', 0.1, '0.1'],
    ['smallint', 3, '3', 'float'],
    ['varchar(2)', '𝄞é', '𝄞é'],
    ['date', '2024-07-01T00:00:00', '2024-07-01', naive],
    ['timestamp(0)', '2024-07-01T09:30:00', '2024-07-01 09:30:00', naive],
    ['timestamptz', '2024-07-01T09:30:00+01:00', '2024-07-01 08:30:00+00', 'str'],
    ['time', '09:30', '09:30:00', 'str'],
    ['interval', '90 minutes', '01:30:00'],
    ['uuid', 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
    ['mood', 'calm', 'calm'],
    ['inet', '192.0.2.1', '192.0.2.1'],
    ['jsonb', { k: [1, 'a\\b'] }, '{"k": [1, "a\\\\b"]}'],
    ['jsonb', [1, 'a'], '[1, "a"]'],
    ['jsonb', '{"k":"\\"k\\u0022", "a":{"k":1}}', '{"a": {"k": 1}, "k": "\\"k\\""}', 'str'],
    ['text[]', ['NULL', null, 'a"\\,'], '{"NULL",NULL,"a\\"\\\\,"}'],
    ['bytea', 'a\0\\', '\\x61005c'],
  ])('of %s takes %o', async (type, value, read, dtype) => {
    expect(await attempt(type, value, dtype)).toEqual({ error: undefined, warnings: [], rows: [read] });
  });

  test('that pads gets a warning', async () => {
    const { rows, warnings } = await attempt('char(3)', 'a');
    expect([rows, warnings[0].message]).toEqual([
      ['a  '],
      expect.stringContaining('pads the shorter values'),
    ]);
  });
});

test.each([
  ['CREATE TABLE t ("ID" int)', /it has no column "id".*did you mean "ID"/],
  ['CREATE TABLE t (id int, b int NOT NULL)', /null value in column "b" of relation "t"/],
  ['CREATE VIEW t AS SELECT 1 AS id', /it is not a table/],
  [
    `CREATE TABLE t (id int PRIMARY KEY); CREATE TABLE u (id int REFERENCES t ON DELETE CASCADE)`,
    /would change table u.*CASCADE/,
  ],
  [
    `CREATE TABLE t (id int PRIMARY KEY); CREATE TABLE u (id int REFERENCES t); INSERT INTO t VALUES (1); INSERT INTO u VALUES (1)`,
    /on table "u".*DEFERRABLE/,
  ],
  [
    `CREATE TABLE t AS SELECT 7 AS id; CREATE RULE r AS ON DELETE TO t DO INSTEAD NOTHING`,
    /keeps its rows from being deleted/,
  ],
  [
    `CREATE TABLE t (id int); CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
    CREATE TRIGGER f BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION f()`,
    /let only 0 of its 1 row in/,
  ],
])('replace is refused after %s', async (setUp, message) => {
  const project = writing('id\n1\n', setUp, { if_exists: 'replace' });
  const before = project.sql('TABLE t');
  expect((await project.failure()).message).toMatch(message);
  expect(project.sql('TABLE t')).toEqual(before);
});

describe('several tables', () => {
  const setUp = (
    key,
  ) => `CREATE TABLE wards (id int PRIMARY KEY); CREATE TABLE visits (ward int REFERENCES wards ${key});
    INSERT INTO wards VALUES (1); INSERT INTO visits VALUES (1)`;
  function both(key, visits, path = ['visits.csv', 'wards.csv']) {
    const { url, sql } = databaseOn('postgres');
    sql(setUp(key));
    const params = { s: { load: { path }, write: entry('${key}', { if_exists: 'replace' }) } };
    return { ...projectAt(url, params, { 'visits.csv': visits, 'wards.csv': 'id\n1\n2\n' }), sql };
  }

  test.each(['', 'ON DELETE CASCADE'])('are replaced in the order of their foreign keys %s', async (key) => {
    const project = both(key, 'ward\n2\n');
    await project.run();
    expect(project.sql('TABLE wards; TABLE visits').flat()).toEqual(['1', '2', '2']);
    expect(JSON.parse(project.text('wards.json')).rows).toBe(2);
  });

  test.each(['', 'DEFERRABLE INITIALLY DEFERRED'])('all stay as they were if one fails %s', async (key) => {
    const project = both(key, 'ward\n4711\n');
    const { message } = await project.failure();
    expect(message).toContain('violates foreign key constraint');
    expect(message).not.toContain('4711');
    expect([project.sql('TABLE wards; TABLE visits').flat(), project.has('wards.json')]).toEqual([
      ['1', '1'],
      false,
    ]);
  });

  test('a deferrable key lets a table be replaced under those that refer to it', async () => {
    const project = both('DEFERRABLE', '', 'wards.csv');
    await project.run();
    expect(project.sql('TABLE wards; TABLE visits').flat()).toEqual(['1', '2', '1']);
  });

  test('two names for one table do not undo each other', async () => {
    const write = ['t', 'public.t'].map((name) => entry(name, { if_exists: 'replace' }));
    expect((await writing('id\n1\n', '', {}, { write }).failure()).message).toContain(
      'the stage also writes it as t',
    );
  });

  test('an item that fails its validations takes back the items before it', async () => {
    const stage = {
      foreach: [5, 0],
      validations: [{ id: 'in_range', column: 'id', min_value: 0, max_value: '${item}' }],
    };
    const project = writing('id\n1\n', '', { if_exists: 'append', receipt: '${item}.json' }, stage);
    expect((await project.failure()).kind).toBe('validation');
    expect(project.sql("SELECT to_regclass('t') IS NULL")).toEqual([['t']]);
  });
});

test('the example in docs/databases.md works', async () => {
  const { url, sql } = databaseOn('postgres');
  const [params] = /^publish:.*?(?=```)/ms.exec(readFileSync('docs/databases.md', 'utf8'));
  const project = projectAt(url, params, {
    '.dvc/config': `['db "warehouse"']\n    url = ${url}\n`,
    'visits.csv': 'id\n7\n',
  });
  await project.run('publish');
  expect([sql('TABLE clean_visits'), project.has('receipts/clean_visits.json')]).toEqual([[['7']], true]);
});

test('names stay names', async () => {
  const { url, sql } = databaseOn('postgres');
  sql('CREATE SCHEMA "My.Clinic"');
  const write = { connection, table: ['My.Clinic', 'x"; DROP ${key}'], receipt: 'r.json' };
  const project = projectAt(
    url,
    { s: { load: { path: 'a.b.csv', key: 'A.b' }, write } },
    { 'a.b.csv': 'Id,id,"a""b.c",select\n1,2,3,4\n' },
  );
  await project.run();
  expect(sql('SELECT "select", "a""b.c", id, "Id" FROM "My.Clinic"."x""; DROP A.b"')).toEqual([
    ['4', '3', '2', '1'],
  ]);
});

test('no message has a value of a row', async () => {
  const stage = { validations: [{ id: 'not_null', column: 'name', sensitive: true }] };
  const raising = `CREATE TABLE t (name text); CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql
    AS $$BEGIN RAISE 'no bed for %', NEW.name USING ERRCODE = 'check_violation'; END$$; CREATE TRIGGER f BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION f()`;
  for (const [setUp, words] of [
    [raising, 'no bed for ***'],
    ["CREATE TABLE t (name text CHECK (name = ''))", 'violates check constraint'],
  ]) {
    const project = writing('name\nFfion\n', setUp, { if_exists: 'append' }, stage);
    const { status, stdout, stderr } = stagerun(project.folder, ['--log-level', 'debug', 'run', 's']);
    expect([status, stderr]).toEqual([3, expect.stringContaining(words)]);
    expect(stdout + stderr).not.toMatch(/Ffion|horse/);
  }
});

test('a file that cannot be put in place stops the commit', async () => {
  const write = [{ path: 'out', format: 'custom', import_from: './io.js#write' }, entry('t')];
  const project = writing('id\n1\n', '', {}, { write });
  writeFiles(project.folder, {
    'io.js': "import fs from 'node:fs';\nexport const write = (_, path) => fs.writeFileSync(path, '');",
  });
  mkdirSync(join(project.folder, 'out'));
  expect((await project.failure()).message).toContain('cannot write out: it is a folder');
  expect([project.sql("SELECT to_regclass('t') IS NULL"), project.has('t.json')]).toEqual([[['t']], false]);
});
