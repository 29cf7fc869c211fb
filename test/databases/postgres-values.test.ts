import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ENGINES, queryProject } from './project.js';
import { databaseOn } from './servers.js';

/** Each SQL type with its literals, and then our type with the values as text. */
const CASES = [
  ['int2', ['-32768'], ['integer', '-32768']],
  [
    'int8',
    ['9007199254740993', '-9223372036854775808'],
    ['integer', '9007199254740993', '-9223372036854775808'],
  ],
  ['numeric(5,2)', ['-0.05', '999.90', 'NaN'], ['decimal(5,2)', '-0.05', '999.9', null]],
  ['numeric(18,2)', ['1234567890123456.78'], ['decimal(18,2)', '1234567890123456.78']],
  ['numeric(18,0)', ['999999999999999999'], ['integer', '999999999999999999']],
  ['numeric(2,-3)', ['12000'], ['integer', '12000']],
  ['numeric(2,4)', ['0.0012'], ['decimal(18,4)', '0.0012']],
  ['numeric(38,18)', ['1.5', '-12'], ['decimal(18,1)', '1.5', '-12']],
  ['numeric', ['1.5', '2.125', 'NaN'], ['decimal(18,3)', '1.5', '2.125', null]],
  ['numeric', ['9223372036854775807'], ['integer', '9223372036854775807']],
  ['numeric', ['9223372036854775808', '1'], ['string', '9223372036854775808', '1']],
  ['numeric', ['0.1234567890123456789'], ['string', '0.1234567890123456789']],
  ['numeric', ['-Infinity', '1.50'], ['string', '-Infinity', '1.50']],
  ['float8', ['0.30000000000000004', '-Infinity', 'NaN'], ['float', '0.30000000000000004', '-inf', null]],
  ['float4', ['0.1', '1e-45'], ['float', '0.1', '1e-45']],
  ['bool', ['t', 'f'], ['boolean', 'true', 'false']],
  [
    'date',
    ['2024-07-01', '0044-03-15 BC', '5874897-12-31'],
    ['date', '2024-07-01', '-0043-03-15', '5874897-12-31'],
  ],
  [
    'timestamp',
    ['2024-03-31 01:30:00.000001', '9999-12-31 23:59:59.999999', '0001-01-01 00:00:00.5 BC'],
    ['datetime', '2024-03-31T01:30:00.000001', '9999-12-31T23:59:59.999999', '0000-01-01T00:00:00.500'],
  ],
  [
    'timestamptz',
    ['2024-07-01 00:30:00.00001+01', '1800-01-01 00:00Z', '0001-01-01 00:00Z'],
    ['instant', '2024-06-30T23:30:00.000010Z', '1800-01-01T00:00:00Z', '0001-01-01T00:00:00Z'],
  ],
  ['text', ['', 'NA', ' é😀\\ '], ['string', '', 'NA', ' é😀\\ ']],
  ['varchar(10)', ['007', '2024-01-01'], ['string', '007', '2024-01-01']],
  ['uuid', ['A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'], ['string', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11']],
  ['json', ['{"n": 12345678901234567890.10}', 'null'], ['string', '{"n": 12345678901234567890.10}', 'null']],
  ['interval', ['P1M2DT3S'], ['string', '1 mon 2 days 00:00:03']],
  ['bytea', ['\\xff00', 'ab'], ['string', '\\xff00', 'ab']],
  ['mood', ['1'], ['string', '1']],
  ['price', ['1.25'], ['decimal(6,2)', '1.25']],
  [
    'int8[]',
    ['{9007199254740993,NULL}', '{}', '[0:1]={1,2}'],
    ['list', '[9007199254740993,null]', '[]', '[1,2]'],
  ],
  ['int4[]', ['{{1,2},{3,4}}'], ['list', '[[1,2],[3,4]]']],
  ['text[]', ['{"a,\\"b\\\\","NULL",NULL,"","{"}'], ['list', '["a,\\"b\\\\","NULL",null,"","{"]']],
  ['timestamptz[]', ['{2024-07-01 00:00:00.000001Z}'], ['list', '["2024-07-01T00:00:00.000001Z"]']],
  ['numeric[]', ['{0.12345678901234567890}'], ['list', '["0.12345678901234567890"]']],
  ['mood[]', ['{ok,1}'], ['list', '["ok","1"]']],
  ['count[]', ['{7}'], ['list', '[7]']],
  ['box[]', ['{(1,1),(0,0);(2,2),(0,0)}'], ['string', '{(1,1),(0,0);(2,2),(0,0)}']],
];
const ROWS = 4;

function databaseWithCases() {
  const database = databaseOn('postgres');
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const cells = CASES.map(([, literals]) => (row in literals ? `'${literals[row]}'` : 'NULL'));
    return `(${row}, ${cells})`;
  });
  database.sql(`
    CREATE TYPE mood AS ENUM ('ok', '1'); CREATE DOMAIN price AS numeric(6, 2); CREATE DOMAIN count AS int;
    CREATE TABLE t (id int PRIMARY KEY, ${CASES.map(([type], index) => `c${index} ${type}`)});
    INSERT INTO t VALUES ${rows.reverse()};`);
  return database;
}

const EXPECTED = {
  id: ['integer', '0', '1', '2', '3'],
  ...Object.fromEntries(
    CASES.map(([, , column], index) => [
      `c${index}`,
      [...column, ...Array(ROWS + 1 - column.length).fill(null)],
    ]),
  ),
};

describe.each(ENGINES)('on %s', (engine) => {
  test('every value is exact, whatever the settings of the server', async () => {
    const { url, sql, database } = databaseWithCases();
    const project = queryProject(url, { table: 't' });
    expect(await project.columns(engine)).toEqual(EXPECTED);
    expect(project.warned()).toMatch(/"c2" of "t" has NaN[\s\S]*"c10" of "t" is read as text/);
    const settings = {
      TimeZone: 'Asia/Kathmandu',
      DateStyle: 'German',
      IntervalStyle: 'sql_standard',
      extra_float_digits: -9,
      bytea_output: 'escape',
      client_encoding: 'LATIN1',
      standard_conforming_strings: 'off',
    };
    for (const [name, value] of Object.entries(settings))
      sql(`ALTER DATABASE ${database} SET ${name} = '${value}'`);
    expect(await project.columns(engine)).toEqual(EXPECTED);
  });

  test('an empty result has its columns and their types', async () => {
    const query = 'SELECT c1, c2, c16, c18, c19, c27 FROM t WHERE false ORDER BY 1';
    expect(Object.values(await queryProject(databaseWithCases().url, { query }).columns(engine))).toEqual(
      ['integer', 'decimal(5,2)', 'date', 'instant', 'string', 'list'].map((type) => [type]),
    );
  });

  test('the last row has a say in a type, unless "nrows" leaves it out', async () => {
    const { url } = databaseOn('postgres');
    const query = `SELECT CASE WHEN i = 140000 THEN 0.125 ELSE i END AS n, CASE WHEN i = 140000 THEN '13' ELSE '01' END || '/02/2024' AS d
      FROM generate_series(1, 140000) i ORDER BY i`;
    const { n, d } = await queryProject(url, { query, parse_dates: ['d'] }).columns(engine);
    expect([n.length, n[0], n[70_000], n.at(-1)]).toEqual([140_001, 'decimal(18,3)', '70000', '0.125']);
    expect([d[0], d[1], d.at(-1)]).toEqual(['date', '2024-02-01', '2024-02-13']);
    expect((await queryProject(url, { query, nrows: 2 }).columns(engine)).n).toEqual(['integer', '1', '2']);
    expect((await queryProject(url, { query, nrows: 0 }).columns(engine)).d).toEqual(['string']);
  });

  test('the load options apply', async () => {
    const project = queryProject(databaseOn('postgres').url, {
      query: `SELECT 7 AS a, '12' AS b, 1 / 3::numeric AS c, 20240131 AS d, -9 AS e, '01/02/2024' AS f, '' AS g, 1.50 AS h,
        'infinity'::date AS out, timestamp '2024-07-01 12:00' AS i, '03/04/2024' AS j, 2.5::float8 AS k ORDER BY 1`,
      dtype: {
        a: 'str',
        b: 'int',
        c: 'float',
        g: 'str',
        h: 'str',
        i: 'datetime64[us, Europe/London]',
        k: 'decimal(4,2)',
      },
      parse_dates: ['d', 'f'],
      dayfirst: true,
      na_values: { e: -9 },
      usecols: [...'abcdefghijk'],
      index_col: 'b',
    });
    expect(Object.entries(await project.columns(engine))).toEqual([
      ['b', ['integer', '12']],
      ['a', ['string', '7']],
      ['c', ['float', String(1 / 3)]],
      ['d', ['date', '2024-01-31']],
      ['e', ['integer', null]],
      ['f', ['date', '2024-02-01']],
      ['g', ['string', '']],
      ['h', ['string', '1.50']],
      ['i', ['instant', '2024-07-01T11:00:00Z']],
      ['j', ['string', '03/04/2024']],
      ['k', ['decimal(4,2)', '2.5']],
    ]);
    expect(project.warned()).toBe('');
  });

  test('columns with one name are told apart', async () => {
    const project = queryProject(databaseOn('postgres').url, {
      query: 'SELECT 1 AS id, 2 AS id, 3 AS "ID" ORDER BY 1',
    });
    expect(await project.columns(engine)).toEqual({
      id: ['integer', '1'],
      'id.1': ['integer', '2'],
      ID: ['integer', '3'],
    });
    expect(project.warnings).toMatchObject([{ hint: expect.stringContaining('with AS') }]);
  });

  test('a large result with early dates is written as CSV', async () => {
    const query = `SELECT date '1235-03-15 BC' AS d, timestamp '0044-03-15 BC' AS t, repeat('x', CASE i WHEN 1 THEN 300000 END) AS x
      FROM generate_series(1, 6000) i ORDER BY i`;
    const project = queryProject(databaseOn('postgres').url, { query }, { write: { path: 'out.csv' } });
    await project.run('s', { engine });
    const line = '-1234-03-15,-0043-03-15T00:00:00,';
    expect(project.text('out.csv')).toBe(`d,t,x\n${line}${'x'.repeat(300_000)}\n${`${line}\n`.repeat(5999)}`);
  });
});

test("times are the server's own count of microseconds", async () => {
  const { url } = databaseOn('postgres');
  const micros = fc.sample(fc.bigInt({ min: -(2n ** 57n), max: 2n ** 58n }), 300).map(String);
  const project = queryProject(url, {
    query: `SELECT timestamptz 'epoch' + (n / 1000000 || ' seconds')::interval + (n % 1000000 || ' microseconds')::interval AS t
      FROM unnest(:micros::int8[]) WITH ORDINALITY AS given (n, place) ORDER BY place`,
    parameters: { micros },
  });
  const [{ vector }] = (await project.table()).columns;
  expect(micros.map((_, row) => String(vector.get(row)))).toEqual(micros);
});

test.each([
  ["'infinity'::date", 'the date "infinity"'],
  ["ARRAY['-infinity'::timestamptz]", 'the date "-infinity"'],
  ["timestamp '294276-01-01'", 'a time after the year 294,246'],
  ["CASE WHEN set_config('DateStyle', 'SQL', true) <> '' THEN current_date END", 'another DateStyle'],
])('%s is an error, not another value', async (value, fault) => {
  const { message } = await queryProject(databaseOn('postgres').url, {
    query: `SELECT ${value} AS v`,
  }).failure();
  expect(message).toContain('cannot read column "v"');
  expect(message).toContain(fault);
});
