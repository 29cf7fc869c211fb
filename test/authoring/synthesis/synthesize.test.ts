import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { synthesize } from '../../../src/authoring/synthesis/synthesize.js';
import { silentLog } from '../../../src/log.js';
import { validateFile } from '../../../src/run/validate-table.js';
import { stagerun } from '../../support/cli.js';
import { folderWith, writeFiles } from '../../support/folder.js';

const loadLibrary = () => import('../../../src/index.js');

async function made(schema, rows = 50, seed = 0) {
  const pieces = [];
  const warnings = [];
  const log = { ...silentLog, warn: ({ message }) => warnings.push(message) };
  const unmet = await synthesize(
    schema,
    { rows, seed, log, loadLibrary },
    async (csv) => pieces.push(csv) > 0,
  );
  const text = Buffer.concat(pieces).toString();
  return {
    text,
    pieces,
    warnings,
    unmet: unmet.map(({ message }) => message),
    rows: parse(text, { columns: true }),
  };
}

/** Rows that the validator passes, with no value given up for a missing one. */
async function passing(schema, rows = 50, seed = 0, folder = folderWith()) {
  const result = await made(schema, rows, seed);
  expect([...result.unmet, ...result.warnings]).toEqual([]);
  writeFiles(folder, { 'made.csv': result.text });
  const { results } = await validateFile(join(folder, 'made.csv'), {}, schema, silentLog, loadLibrary);
  expect(results.filter(({ status }) => status !== 'passed')).toEqual([]);
  expect(result.rows).toHaveLength(rows);
  return result.rows;
}

const valuesOf = async (column, rows = 50) =>
  (await passing({ columns: { x: column } }, rows)).map(({ x }) => x);

describe('values', () => {
  test.each([
    [{ dtype: 'int8' }, /^\d{1,3}$/],
    [{ dtype: 'int', lt: -5 }, /^-\d+$/],
    [{ dtype: 'int', ge: '9007199254740993', le: '9007199254740995' }, /^900719925474099[345]$/],
    [{ dtype: 'float', gt: 0, lt: 1e-9 }, /e-1\d$/],
    [{ dtype: 'float', gt: 1e300 }, /e\+300$/],
    [{ dtype: 'float', in_range: { min_value: 2.5, max_value: 2.5 } }, /^2\.5$/],
    [{ dtype: 'bool', eq: true }, /^true$/],
    [{ dtype: 'date', gt: '1899-12-30', lt: '1900-01-01' }, /^1899-12-31$/],
    [{ dtype: 'date', not_in_future: true }, /^20[012]\d-\d\d-\d\d$/],
    [{ dtype: 'datetime64[ns, UTC]', ge: '2400-01-01' }, /^24.*Z$/],
    [
      { dtype: 'str', not_in_future: { date_format: '%d/%m/%Y', as_of: '2001-01-01' } },
      /^\d\d\/\d\d\/\d{4}$/,
    ],
    [{ dtype: 'str', isin: ['a,b', 'say "hi"', '007'], ne: '007' }, /^a,b$|^say "hi"$/],
    [{ dtype: 'str', str_matches: '(?i)(?P<x>[a-c]{2})-(?P=x)\\Z' }, /^(..)-\1$/],
    [{ dtype: 'str', str_matches: '(?=.*\\d)[a-z\\d]{4}$' }, /\d/],
    [{ dtype: 'str', str_matches: '[α-ω]+$', str_length: { min_value: 20 } }, /^[α-ω]{20,}$/],
    [
      { dtype: 'str', str_startswith: 'GP', str_endswith: '!', str_contains: '\\d-', str_length: 9 },
      /^GP.{6}!$/,
    ],
    [{ dtype: 'str', gt: 'x', lt: 'y' }, /^x/],
    [{ dtype: 'str', uk_postcode: true, str_startswith: 'LS' }, /^LS\d+ \d[A-Z]{2}$/],
    [{ dtype: 'str', format: 'email' }, /@example\.org$/],
    [{ nhs_number: true, unique: true }, /^999\d{7}$/],
    [{ dtype: 'int', nhs_number: true }, /^999\d{7}$/],
    [{ dtype: 'str', nhs_number: true, str_length: 12 }, /^999 \d{3} \d{4}$/],
    [{ ge: 0, le: 1 }, /^0\.\d+$/],
  ])('%j', async (column, shape) => {
    for (const value of await valuesOf(column)) expect(value).toMatch(shape);
  });

  test('every format', async () => {
    const formats = ['email', 'uri', 'url', 'uuid', 'hostname', 'ipv4', 'ipv6', 'date', 'time', 'date-time'];
    await passing({
      columns: Object.fromEntries(formats.map((format) => [format, { format, unique: true }])),
    });
  });

  test('a column that is only named for NHS numbers keeps to the test range', async () => {
    const rows = await passing({ columns: { 'NHS Number': { dtype: 'str', str_matches: '\\d{10}$' } } });
    for (const row of rows) expect(row['NHS Number']).toMatch(/^999/);
  });

  test('codes come from the file of a lookup', async () => {
    const path = join(folderWith({ 'codes.csv': 'name,code\na,007\nb,010\n' }), 'codes.csv');
    const values = await valuesOf({ dtype: 'str', lookup: { path, lookup_column: 'code' } });
    expect(new Set(values)).toEqual(new Set(['007', '010']));
  });

  test('a tenth of a nullable column is missing, unless null_fraction says otherwise', async () => {
    const missing = async (extra) =>
      (await valuesOf({ dtype: 'int', nullable: true, ...extra }, 100)).filter((x) => x === '');
    expect(await missing({})).toHaveLength(10);
    expect(await missing({ null_fraction: { max_value: 0.03 } })).toHaveLength(3);
    expect(await missing({ null_fraction: { min_value: 0.29 } })).toHaveLength(29);
  });
});

describe('across rows and columns', () => {
  test('keys that leave no value to spare', async () => {
    await valuesOf({ dtype: 'int', ge: 1, le: 500, unique: true }, 500);
    await valuesOf({ dtype: 'str', str_matches: '[A-Z]\\d$', unique: true }, 260);
    await passing(
      { columns: { a: { isin: ['x', 'y'] }, b: { dtype: 'int', ge: 1, le: 50 } }, unique: ['a', 'b'] },
      100,
    );
  });

  test('order, cardinality and a full set of values', async () => {
    await passing({
      columns: {
        id: { dtype: 'int', is_sorted: { strict: true } },
        name: { dtype: 'str', is_sorted: { descending: true } },
        site: { dtype: 'str', cardinality: { exact_value: 7 } },
        grade: {
          dtype: 'int',
          unique_values_eq: Array.from({ length: 48 }, (_, index) => index),
          nullable: true,
        },
      },
    });
  });

  test('bounds that are other columns, in either order', async () => {
    const rows = await passing({
      columns: {
        left: { dtype: 'datetime', gt: { column: 'came' } },
        came: { dtype: 'datetime', max_delay: { other_column: 'left', hours: 4 } },
        born: { dtype: 'date', date_before: 'came' },
        low: { dtype: 'int', lt: { column: 'high' } },
        high: { dtype: 'int', ge: -9000, le: -8998 },
        sex: { allowed_pairs: { other_column: 'ward', pairs: { F: ['A', 'B'], M: ['C'] } } },
        ward: { dtype: 'str' },
      },
    });
    for (const { came, left, born } of rows) expect(born < came && came < left).toBe(true);
  });

  test('assert and when are met by trying again', async () => {
    const rows = await passing({
      columns: {
        id: { dtype: 'int', unique: true, ge: 1, le: 50 },
        a: { dtype: 'int' },
        b: { dtype: 'int' },
        total: { dtype: 'int' },
        cost: { dtype: 'float' },
        status: { dtype: 'str' },
        note: { dtype: 'str', nullable: true, not_null: { when: 'd => d.id > 5' } },
        code: { dtype: 'str', str_matches: { pattern: 'X\\d$', when: 'd => d.id > 25' } },
      },
      checks: [
        { id: 'assert', expr: 'd => d.total == d.a + d.b' },
        { id: 'assert', expr: 'd => d.cost > 5000000 && d.status == "paid"' },
      ],
    });
    for (const { a, b, total } of rows) expect(Number(a) + Number(b)).toBe(Number(total));
  });

  test('patterns of names, odd names and no rows', async () => {
    const columns = {
      'score_\\d+': { regex: true, dtype: 'int' },
      'a,"b"': {},
      ['__proto__']: { dtype: 'int' },
    };
    expect((await made({ columns }, 0)).text).toBe('score_0,"a,""b""",__proto__\n');
  });
});

test('the seed decides the bytes', async () => {
  const schema = { columns: { a: { dtype: 'float', nullable: true }, b: { dtype: 'str' } } };
  const [first, again, other] = [
    await made(schema, 20, 1),
    await made(schema, 20, 1),
    await made(schema, 20, 2),
  ];
  expect(again.text).toBe(first.text);
  expect(other.text).not.toBe(first.text);
});

describe('many rows', () => {
  const padding = Object.fromEntries(
    Array.from({ length: 99 }, (_, index) => [`c${index}`, { dtype: 'bool' }]),
  );

  test('come in pieces, with keys and whole-table checks judged over all of them', async () => {
    const columns = { id: { dtype: 'int', unique: true, ge: 1, le: 1005 }, ...padding };
    const { pieces, rows, unmet } = await made({ columns }, 1010);
    expect(pieces).toHaveLength(2);
    expect(new Set(rows.map(({ id }) => id)).size).toBe(1005);
    expect(unmet).toEqual(['cannot meet unique on "id" in 5 rows: repeats an earlier row']);
    expect((await made({ columns, row_count: { exact_value: 1005 } }, 1005)).unmet).toEqual([]);
  });

  test('stop when the reader has gone', async () => {
    const options = { rows: 1e12, seed: 0, log: silentLog, loadLibrary };
    expect(await synthesize({ columns: padding }, options, async () => false)).toEqual([]);
  });
});

describe('what cannot be met is named', () => {
  test.each([
    [{ dtype: 'int', gt: 5, lt: 6 }, /less_than on "x" in 20 rows/],
    [{ dtype: 'bool', unique: true }, /unique on "x"/],
    [{ dtype: 'str', isin: [] }, /isin on "x"/],
    [{ dtype: 'str', str_matches: 'a(?<!a)', on_failure: 'drop' }, /str_matches on "x"/],
    [{ dtype: 'str', str_matches: '((a{999}){999}){999}' }, /str_matches on "x"/],
    [{ dtype: 'int', assert: 'd => d.x != d.x' }, /assert on "x"/],
    [{ dtype: 'int', foreign_key: { other: 'wards' } }, /foreign_key on "x": it needs the table "wards"/],
    [{ dtype: 'list' }, /dtype on "x"/],
  ])('%j', async (x, message) => {
    const { unmet, rows } = await made({ columns: { x } }, 20);
    expect(unmet).toEqual([expect.stringMatching(message)]);
    expect(rows).toHaveLength(20);
  });

  test('a region never brings a real NHS number', async () => {
    const { unmet, rows } = await made({ columns: { x: { nhs_number: { region: 'england' } } } }, 5);
    expect(unmet).toEqual([expect.stringMatching(/nhs_number on "x" in 5 rows/)]);
    for (const { x } of rows) expect(x).toMatch(/^999/);
  });

  test('a nullable column is left empty, with a warning', async () => {
    const { unmet, warnings } = await made(
      { columns: { x: { dtype: 'int', nullable: true, gt: 5, lt: 6 } } },
      10,
    );
    expect(unmet).toEqual([]);
    expect(warnings).toEqual(['no value was found that passes less_than on "x", so it is missing in 9 rows']);
  });

  test('on stderr, with exit code 1', () => {
    const folder = folderWith({ 's.yaml': 'columns: {x: {dtype: int, eq: 1}}\nrow_count: {min_value: 3}\n' });
    const { status, stdout, stderr } = stagerun(folder, ['synthesize', 's.yaml', '--rows', '2']);
    expect({ status, stdout }).toEqual({ status: 1, stdout: 'x\n1\n1\n' });
    expect(stderr).toContain('cannot meet row_count');
  });
});

test('any schema that can be met is', async () => {
  const start = fc.integer({ min: -150_000, max: 150_000 });
  const day = (days) => new Date(days * 864e5).toISOString().slice(0, 10);
  const between = (dtype, spell) =>
    fc
      .tuple(start, fc.integer({ min: 50, max: 5000 }), fc.subarray([0, 1]), fc.boolean())
      .map(([low, width, sides, isOpen]) => ({
        dtype,
        ...(sides.includes(0) && { [isOpen ? 'gt' : 'ge']: spell(low) }),
        ...(sides.includes(1) && { [isOpen ? 'lt' : 'le']: spell(low + width) }),
      }));
  const piece = fc.constantFrom(
    '[A-Z]',
    '\\d{2}',
    '(ab|c)',
    '-',
    '\\w+',
    'x?',
    '[^a-y]',
    '\\.',
    '.{1,3}',
    '(\\d,)*',
  );
  const kind = fc.oneof(
    between('int64', (at) => at),
    between('float', (at) => at / 1000),
    between('date', day),
    between('datetime', (at) => `${day(at)}T12:30:00`),
    fc
      .array(piece, { maxLength: 4 })
      .map((pieces) => ({ dtype: 'str', str_matches: `K${pieces.join('')}\\d\\d$` })),
    fc.integer({ min: 2, max: 30 }).map((length) => ({ dtype: 'str', str_length: length })),
    fc
      .uniqueArray(
        fc.string({ minLength: 1 }).map((text) => `v${text}`),
        { minLength: 40, maxLength: 45 },
      )
      .map((isin) => ({ dtype: 'str', isin })),
    fc.constantFrom({ nhs_number: true }, { uk_postcode: true }, { format: 'uuid' }, {}),
  );
  const column = fc
    .tuple(kind, fc.record({ nullable: fc.boolean(), unique: fc.boolean() }))
    .map(([a, b]) => ({ ...a, ...b }));
  const folder = folderWith();
  await fc.assert(
    fc.asyncProperty(
      fc.array(column, { minLength: 1, maxLength: 5 }),
      fc.nat(40),
      fc.nat(),
      async (list, rows, seed) => {
        await passing(
          { columns: Object.fromEntries(list.map((one, index) => [`c${index}`, one])) },
          rows,
          seed,
          folder,
        );
      },
    ),
    { numRuns: 60 },
  );
});
