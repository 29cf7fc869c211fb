import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { openDuckDb } from '../../../src/engines/duckdb/engine.js';
import { memoryEngine } from '../../../src/engines/memory/engine.js';
import { fieldsOf } from '../../../src/frame/table/table.js';
import { silentLog } from '../../../src/log.js';
import { duckDb, inMemory } from '../../support/duckdb.js';
import { folderWith } from '../../support/folder.js';
import { tableFrom } from '../../support/tables.js';
import { expectSameLoad, runs } from './agreement.js';
import { samples } from './samples.js';

function csvFile(content, options = {}, name = 'data.csv') {
  return { path: join(folderWith({ [name]: content }), name), name, format: 'csv', options };
}

const lines = (count, lineOf) => Array.from({ length: count }, (_, row) => `${lineOf(row)}\n`).join('');

const families = [
  ['1', '-20', '0', '9007199254740993', '1234567890'],
  ['1.5', '-0.25', '3', '0.30000000000000004', '12.50'],
  ['1.234', '12.500'],
  ['"1,5"', '"2,25"', '"1.234,5"'],
  ['007', '0101011237', '12'],
  ['2024-01-31', '1999-12-01'],
  ['2024-01-31T09:30:00', '2024-01-31 09:30', '2024-02-01', '2024-01-31T09:30:00.123456'],
  ['2024-01-31T09:30:00Z', '2024-01-31T09:30:00+01:00'],
  ['01/02/2024', '03/04/2024'],
  ['true', 'False', 'TRUE'],
  ['x', '"a,b"', '"two\nlines"', 'é'],
  ['', 'NA'],
];
const oddities = [
  '',
  'NA',
  ' NA ',
  'n/a',
  '-999',
  '-999.0',
  ' 5 ',
  '+5',
  '-0',
  '1e2',
  '1e-05',
  '0x1F',
  '1_000',
  '2.0',
  'inf',
  '9.99E+09',
  '0.1234567890123456789',
  '99999999999999999999',
  '2024-02-30',
  '2024-1-1',
  '0000-01-01',
  '31/01/2024',
  '2024-01-31T24:00:00',
  't',
  '""',
];
const options = fc.constantFrom(
  {},
  {},
  {},
  { na_values: ['n/a'] },
  { na_values: [-999] },
  { dayfirst: true },
  { keep_default_na: false },
  { dtype: { a: 'int8' } },
  { dtype: { a: 'float' } },
  { dtype: { a: 'date' } },
  { dtype: { a: 'bool' } },
  { dtype: 'str' },
  { parse_dates: ['a'] },
  { date_format: '%d/%m/%Y' },
  { decimal: ',' },
  { index_col: 'A', usecols: ['a', 'A'] },
  { nrows: 3 },
);

test('columns get the same types, values and warnings, wherever an odd value lies', async () => {
  const cells = fc.tuple(
    fc.constantFrom(...families),
    fc.array(fc.constantFrom(...oddities), { maxLength: 2 }),
  );
  await fc.assert(
    fc.asyncProperty(cells, cells, fc.constantFrom(0, 4, 1500), options, async (a, b, count, options) => {
      const cellOf = ([usual, odd], row) => odd[count - 1 - row] ?? usual[row % usual.length];
      const content = `a,A,padding\n${lines(count, (row) => `${cellOf(a, row)},${cellOf(b, row)},${'p'.repeat(200)}`)}`;
      await expectSameLoad(csvFile(content, options));
    }),
    runs(25),
  );
});

test('any text after a regular start gives the same rows or the same error', async () => {
  const pieces = fc.array(
    fc.constantFrom(
      'a',
      '1',
      ',',
      ',',
      '"',
      '""',
      '"q"',
      ' ',
      '\n',
      '\n',
      '\r\n',
      '\r',
      'x,y\n',
      '#',
      '\\',
      '\0',
      'é',
      '\ufeff',
    ),
    { maxLength: 8 },
  );
  const used = fc.constantFrom(undefined, new Set(['b']), new Set());
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('\n', '\r\n'),
      pieces,
      pieces,
      used,
      async (end, first, second, usedColumns) => {
        const content = `a,b${end}${`x,y${end}`.repeat(3)}${first.join('')},${second.join('')}`;
        await expectSameLoad(csvFile(content, { sep: ',', header: 0 }), { usedColumns });
      },
    ),
    runs(40),
  );
});

test.each([
  [
    'many dates with the day first',
    `d,n\n${lines(300, (row) => `${(row % 28) + 1}/${(row % 12) + 1}/2024,${row}`)}`,
  ],
  ['numbers that turn out to be codes', `a,b\n${lines(9000, (row) => `${row},x`)}007,y\n`],
  [
    'a sparse column with unparsed values',
    `a,b\n${lines(9000, (row) => `${row % 700 === 99 ? (row % 3 ? row : 'none') : 'NA'},"x\ny"`)}`,
  ],
  ['a title and semicolons', 'Report\n\na;b;c\n1,5;x;2\n2,5;y;3\n'],
  ['a byte-order mark', '\ufeffa,b\n1,2\n'],
  ['one column', 'a\n1\n\n2\n'],
  ['a quote after a space', 'a,b\nx,y\nx,y\nx, "y"\n'],
  ['a comma too many', 'a,b\n1,2\n3,4\n5,6,\n'],
  ['late Windows-1252', Buffer.from(`a,b\n${lines(9000, () => 'x,y')}café,z\n`, 'latin1')],
  ['UTF-16', Buffer.from('\ufeffa,b\né,2\n', 'utf16le')],
  ['gzip', gzipSync('a,b\n1,2\n')],
  ['a row of commas', 'a,b\n1,2\n,\n , \n"",\n3,4\n'],
  ['a row of quoted blanks', 'a,b\n1,2\n,""\n3,4\n'],
  ['no bytes', ''],
  ['a late value in an unnamed column', `a,b,\n${lines(9000, () => 'x,1,')}y,2,z\n`],
  ['short rows', 'a,b,c\n1,x,2\n3\n', { on_bad_lines: 'pad' }],
  ['runs of spaces', ' a  b\n1\t2 \n', { sep: '\\s+' }],
  ['two rows of names, and notes', 'a,b,\n,x,y\n1,2,3\n4,5,6\nNotes:,,\n', { header: [0, 1] }],
  [
    'a late time of seven decimals',
    `a,b\n${lines(900, () => '2024-01-31 09:30:00,1')}2024-01-31 09:30:00.1234567,2\n`,
  ],
  ['times to round down', 'a,b\n2024-01-31 09:30:00.1234567,2\n', { truncate_times: true }],
])('a file with %s', (_, content, options = {}) => expectSameLoad(csvFile(content, options)));

test.each(["it's.csv", 'd[a]t?*.csv', 'ward=A/data.csv'])('the path %s names one file', async (name) => {
  const folder = folderWith({ [name]: 'a,b\n1,2\n', 'data.csv': 'a,b\n3,4\n' });
  const file = { path: join(folder, name), name, format: 'csv', options: {} };
  expect(await inMemory(() => expectSameLoad(file))).toEqual([]);
});

test.each([
  {},
  { sep: '\\t' },
  { na_rep: 'NA', bom: true },
  { header: false },
  { columns: ['integer', 'string'] },
  { quoting: 1 },
])('the bytes written are those of the default engine, with %j', async (options) => {
  const texts = [...samples.string, 'a,b', '#', 'a\tb', '\t', '\r', 'NA', '"', 'a\n"b",'];
  const floats = [...samples.float, 2 ** 53 + 8, -9.5e15, 1e16, 1e15, 1e15 + 0.5];
  const columns = Object.entries({ ...samples, string: texts, float: floats }).toSorted(
    ([a], [b]) => (b === 'string') - (a === 'string'),
  );
  // The last rows have text or nothing.
  const cellsOf = (type, values) =>
    [...texts, null].flatMap((_, row) => [
      values[row] ?? null,
      type === 'string' ? (values[row] ?? null) : null,
    ]);
  const table = tableFrom({
    ...Object.fromEntries(columns.map(([type, values]) => [`${type}:${type}`, cellsOf(type, values)])),
    'a "b", it\'s': cellsOf('empty', []),
  });
  const written = [];
  for (const engine of [memoryEngine, duckDb]) {
    const file = csvFile('', options, "o'ut*.csv");
    await engine.write(file, { kind: 'table', table, fields: fieldsOf(table) });
    written.push(readFileSync(file.path, 'utf8'));
  }
  expect(written[1]).toBe(written[0]);
});

test.each([
  ['nothing', 'x', false],
  ['quotes that it does not need', '"x"', false],
  ['a comma', '"x,y"', true],
  ['a quote', 'x"y', true],
  ['a line end', '"x\ny"', true],
  ['a carriage return', '"x\ry"', true],
  ['a semicolon', 'x;y', true],
  ['a tab', 'x\ty', true],
  ['a bar', 'x|y', true],
])('text that has %s far down is written as by the default engine', async (_, cell, isTested) => {
  const input = csvFile(`a,b\n${lines(9000, (row) => `${row},ward ${row}`)}1,${cell}\n2,\n3,z`);
  const shown = [];
  const log = { ...silentLog, debug: (text) => shown.push(text) };
  const engine = await openDuckDb({ log, folder: folderWith(), evenSmallFiles: true });
  onTestFinished(() => engine.close());
  const written = [];
  for (const each of [memoryEngine, engine]) {
    const { relation } = await each.load(input, { log: silentLog });
    const output = csvFile('', { sep: /[;\t|]/.exec(cell)?.[0] ?? ',' });
    await each.write(output, relation);
    written.push(readFileSync(output.path, 'utf8'));
  }
  expect(written[1]).toBe(written[0]);
  expect(shown.join().includes('chr(13)')).toBe(isTested);
});
