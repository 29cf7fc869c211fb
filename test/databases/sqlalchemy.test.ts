import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readTable } from '../../src/formats/formats.js';
import { silentLog } from '../../src/log.js';
import { writeFiles } from '../support/folder.js';
import { columnsOf, typesIn } from '../support/tables.js';
import { databaseOn, databaseOnOwnServer, driversFolder } from './servers.js';
import { connection, projectAt, proxyTo, startCommand, until } from './stages.js';

const python = join(driversFolder(), 'python');

function reading(url: string, load: object, files = {}) {
  const s = { load: { connection, key: 't', ...load }, write: { path: 'out.parquet' } };
  const project = projectAt(url, { stagerun: { python }, s }, files);
  const file = {
    name: 'out.parquet',
    path: join(project.folder, 'out.parquet'),
    format: 'parquet',
    options: {},
  };
  return {
    ...project,
    said: () => project.warnings.map(({ message }) => message),
    async read(engine = 'arquero') {
      await project.run('s', { engine });
      const { table } = await readTable(file, { log: silentLog });
      return { types: typesIn(table), columns: columnsOf(table) };
    },
  };
}

function readingSqlite(script: string, load: object) {
  const name = 'data/wärd #1 100%.db';
  const project = reading(`sqlite:///${encodeURI(name).replace('#', '%23')}`, load, {
    [name]: '',
    'random.py': 'raise SystemExit',
  });
  const source = 'import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript(sys.stdin.read())';
  execFileSync(python, ['-c', source, join(project.folder, name)], { input: script });
  return { ...project, bytes: () => readFileSync(join(project.folder, name)) };
}

describe('MariaDB', () => {
  // The type there, a value, and our type and value. The server is at +09:30.
  const CASES = {
    big: ['bigint', '9007199254740993', 'integer', 9007199254740993n],
    huge: ['bigint unsigned', '18446744073709551615', 'string', '18446744073709551615'],
    price: ['decimal(18,4)', '12345678901234.5678', 'decimal(18,4)', '12345678901234.5678'],
    wide: ['decimal(40,20)', '0.12345678901234567891', 'string', '0.12345678901234567891'],
    dose: ['double', '0.30000000000000004', 'float', 0.30000000000000004],
    kg: ['float', '1.2345678', 'float', 1.2345678],
    day: ['date', "'2024-07-01'", 'date', '2024-07-01'],
    seen: ['datetime(6)', "'9999-12-31 23:59:59.999999'", 'datetime', '9999-12-31T23:59:59.999999'],
    sent: ['timestamp(6) NULL', "'2024-07-01 09:30:00.000001'", 'instant', '2024-07-01T00:00:00.000001Z'],
    zero: ['date', "'0000-00-00'", 'string', '0000-00-00'],
    wait: ['time(6)', "'-838:59:58.000001'", 'string', '-838:59:58.000001'],
    flags: ['bit(10)', "b'1000000001'", 'integer', 513],
    doc: ['json', `'{"id": 9007199254740993}'`, 'string', '{"id": 9007199254740993}'],
    code: ['varchar(9)', "'007'", 'string', '007'],
    blank: ['text', "''", 'string', ''],
    'naïve %s': ['text', "'𝄞 NA'", 'string', '𝄞 NA'],
    scan: ['blob', "x'ff00'", 'string', '\\xff00'],
  };
  const each = (pick) => Object.fromEntries(Object.entries(CASES).map(([name, one]) => [name, pick(one)]));

  test.each(['arquero', 'duckdb'])('every value is exact on %s', async (engine) => {
    const { url, sql } = databaseOn('mariadb');
    const columns = Object.entries(CASES).map(([name, [type]]) => `\`${name}\` ${type}`);
    sql(`CREATE TABLE \`Odd %s\` (n int PRIMARY KEY, ${columns}); INSERT INTO \`Odd %s\` (n) VALUES (2);
      INSERT INTO \`Odd %s\` VALUES (1, ${Object.values(CASES).map(([, value]) => value)})`);
    const project = reading(url, { table: 'Odd %s' });
    expect(await project.read(engine)).toEqual({
      types: { n: 'integer', ...each((one) => one[2]) },
      columns: { n: [1, 2], ...each((one) => [one[3], null]) },
    });
    expect(project.said().map((message) => /"(.*?)"/.exec(message)[1])).toEqual([
      'huge',
      'wide',
      'zero',
      'scan',
    ]);
  });

  test('no rows still have their types, and a FLOAT in a query gets a warning', async () => {
    const { url, sql } = databaseOn('mariadb');
    sql('CREATE TABLE t (a int, b decimal(5,2), c datetime, d time, e float, f text)');
    const project = reading(url, { query: 'SELECT * FROM t ORDER BY a' });
    expect(Object.values((await project.read()).types)).toEqual([
      'integer',
      'decimal(18,2)',
      'datetime',
      'string',
      'float',
      'string',
    ]);
    expect(project.said()).toEqual([expect.stringMatching(/"e".*only 6 digits/)]);
  });

  test("a query keeps the server's time zone, or says that it does not", async () => {
    const { url, sql } = databaseOn('mariadb');
    sql(
      "CREATE TABLE t (ts timestamp); INSERT INTO t VALUES ('2024-07-01 00:30'); CREATE VIEW v AS SELECT ts, DATE(ts) AS day FROM t",
    );
    async function read(load, settings = '') {
      const project = reading(url + settings, load);
      const { columns } = await project.read();
      return [
        ...Object.values(columns).flat(),
        project.said().some((message) => message.includes('ran in UTC')),
      ];
    }
    const selecting = (time) => ({ query: `SELECT ${time}, DATE(ts) FROM t ORDER BY ts LIMIT 1` });
    const inUtc = ['2024-06-30T15:00:00Z', '2024-06-30'];
    expect(await read(selecting('CAST(ts AS DATETIME)'))).toEqual([
      '2024-07-01T00:30:00',
      '2024-07-01',
      false,
    ]);
    expect(await read(selecting('CAST(@row := IFNULL(@row, 0) + 1 AS SIGNED)'))).toEqual([
      1,
      '2024-07-01',
      false,
    ]);
    expect(await read(selecting('ts'))).toEqual([...inUtc, true]);
    expect(await read({ table: 'v' })).toEqual([...inUtc, true]);
    expect(await read(selecting('ts'), "?init_command=SET+time_zone='%2B00:00'")).toEqual([...inUtc, false]);
  });

  test('parameters are bound', async () => {
    const query = `SELECT :name AS a, '5% :name \\' :x' AS b, :id AS c, seq FROM seq_1_to_9 WHERE seq IN :some ORDER BY seq; # :y`;
    const name = "x\\' OR '%s";
    const project = reading(databaseOn('mariadb').url, {
      query,
      parameters: { name, id: 2 ** 53 + 2, some: [2, 4] },
    });
    const { a, b, c, seq } = (await project.read()).columns;
    expect([a[0], b[0], c[0], seq]).toEqual([name, "5% :name ' :x", 9007199254740994n, [2, 4]]);
  });

  test('nrows ends a query that would not', async () => {
    const project = reading(databaseOn('mariadb').url, {
      query: 'SELECT seq FROM seq_1_to_100000000000 ORDER BY seq',
      nrows: 2,
    });
    expect((await project.read()).columns).toEqual({ seq: [1, 2] });
  });

  test.each([
    ['DELETE FROM t RETURNING a', 'READ ONLY'],
    ['DROP TABLE t', 'READ ONLY'],
    ['SELECT nope FROM t', "Unknown column 'nope'"],
    ['SELECT f(a) FROM t', '"***"'],
  ])('%s fails, and changes nothing', async (query, words) => {
    const { url, sql } = databaseOn('mariadb');
    sql("CREATE TABLE t AS SELECT 'Ffion' AS a; CREATE FUNCTION f(x int) RETURNS int RETURN x");
    const { kind, message } = await reading(url, { query }).failure();
    expect([kind, message, sql('SELECT a FROM t')]).toEqual([
      'run',
      expect.stringContaining(words),
      [['Ffion']],
    ]);
    expect(message).not.toContain('Ffion');
  });

  test('a refused login, a missing driver and a silent server each say so', async () => {
    const database = databaseOn('mariadb');
    const failure = async (url) => (await reading(url, { table: 't' }).failure()).message;
    const refused = await failure(database.url.replace('horse', 'pony'));
    expect(refused).toMatch(/cannot connect to "TEST_DATABASE_URL": Access denied/);
    expect(refused).not.toContain('pony');
    expect(await failure(database.url.replace('+pymysql', ''))).toMatch(/has no driver for it.*MySQLdb/);
    const silent = await proxyTo(database, () => false);
    expect(await failure(`${silent.url}?connect_timeout=1`)).toContain('did not answer in time');
  });

  const RUNNING =
    "SELECT id FROM information_schema.processlist WHERE db = database() AND info LIKE 'SELECT seq%'";

  test('a server that stops halfway is exit 3, and no output changes', async () => {
    const { url, sql, stop } = await databaseOnOwnServer('mariadb');
    const query = 'SELECT seq, sleep(600 * (seq = 50000)) FROM seq_1_to_100000 ORDER BY seq';
    const project = reading(url, { query }, { 'out.parquet': 'earlier' });
    const { ended } = startCommand(project.folder);
    await until(() => sql(`${RUNNING} AND time_ms > 1000`).length > 0);
    await stop();
    const { status, stderr } = await ended;
    expect([status, stderr, project.text('out.parquet')]).toEqual([
      3,
      expect.stringContaining('Lost connection'),
      'earlier',
    ]);
    expect(stderr).not.toContain('Traceback');
  });

  test('Ctrl-C cancels the query, and no command line has the password', async () => {
    const { url, sql, password } = databaseOn('mariadb');
    const project = reading(url, {
      query: 'SELECT seq FROM seq_1_to_100000000000 WHERE seq + 1 = 0 ORDER BY seq',
    });
    const { child, ended } = startCommand(project.folder);
    await until(() => sql(RUNNING).length > 0);
    const [worker] = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').split(' ');
    const commandLine = readFileSync(`/proc/${worker}/cmdline`, 'utf8');
    expect([commandLine.includes('worker.py'), commandLine.includes(password)]).toEqual([true, false]);
    // A terminal signals both.
    child.kill('SIGINT');
    process.kill(Number(worker), 'SIGINT');
    expect((await ended).signal).toBe('SIGINT');
    await until(() => sql(RUNNING).length === 0);
  });
});

describe('SQLite', () => {
  test.each(['arquero', 'duckdb'])('the last of many rows has its say in the types on %s', async (engine) => {
    const script = `CREATE TABLE t (n INTEGER PRIMARY KEY, late, number, mixed, wide, none);
      WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 20000)
      INSERT INTO t SELECT n, NULL, n, n, 9007199254740993, NULL FROM s;
      INSERT INTO t VALUES (20001, -9223372036854775808, 1e999, '007', 0.5, NULL)`;
    const project = readingSqlite(script, { table: 't' });
    const { types, columns } = await project.read(engine);
    expect(Object.values(types)).toEqual(['integer', 'integer', 'float', 'string', 'string', 'empty']);
    expect(Object.values(columns).map((cells) => [cells[0], cells.at(-1)])).toEqual([
      [1, 20001],
      [null, -(2n ** 63n)],
      [1, Infinity],
      ['1', '007'],
      ['9007199254740993', '0.5'],
      [null, null],
    ]);
    expect(project.said()).toEqual([
      expect.stringContaining('mixes integer and text'),
      expect.stringContaining('mixes float and integer'),
    ]);
  });

  test('parameters and load options apply', async () => {
    const script =
      "CREATE TABLE t (day TEXT, [a:b] TEXT, c); INSERT INTO t VALUES ('2024-07-01', '', 1), ('2023-01-01', 'x', 2)";
    const query = "SELECT * FROM t WHERE day >= :since AND [a:b] NOT LIKE '%?' ORDER BY day";
    const project = readingSqlite(script, {
      query,
      parameters: { since: '2024-01-01' },
      parse_dates: ['day'],
      usecols: ['day', 'a:b'],
    });
    expect(await project.read()).toEqual({
      types: { day: 'date', 'a:b': 'string' },
      columns: { day: ['2024-07-01'], 'a:b': [''] },
    });
  });

  test.each([
    [{ query: 'DELETE FROM t RETURNING a' }, 'readonly'],
    [{ table: 'u' }, 'there is no such table'],
  ])('%j fails, and leaves the file alone', async (load, words) => {
    const project = readingSqlite('CREATE TABLE t AS SELECT 1 AS a', load);
    const before = project.bytes();
    expect((await project.failure()).message).toContain(words);
    expect(project.bytes()).toEqual(before);
  });

  test('a parameter with a point is no integer', async () => {
    const query = 'SELECT 1 / :two AS half, :id AS id ORDER BY 1';
    const project = readingSqlite('CREATE TABLE t (a)', { query, parameters: { two: 'TWO', id: 'ID' } });
    const params = project.text('params.yaml').replace('"TWO"', '2.0').replace('"ID"', '9007199254740993');
    writeFiles(project.folder, { 'params.yaml': params });
    expect((await project.read()).columns).toEqual({ half: [0.5], id: [9007199254740993n] });
  });

  test('a missing file is not created', async () => {
    const project = reading('sqlite:///absent.db', { table: 't' });
    expect([(await project.failure()).message, project.has('absent.db')]).toEqual([
      expect.stringContaining('there is no file absent.db'),
      false,
    ]);
  });
});
