import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { problemsOf } from '../../../src/errors.js';
import { readTable } from '../../../src/formats/formats.js';
import { cellsOf } from '../../../src/frame/table/vector.js';
import { withThreads } from '../../support/threads.js';
import { fileWith } from './load.js';

/** All that a user could notice, with the messages in their order. */
async function outcome(file: ReturnType<typeof fileWith>) {
  const said: unknown[] = [];
  const say = (message: unknown) => void said.push(message);
  try {
    const { table, lineOf } = await readTable(file, {
      log: { debug: say, info: say, warn: say, progress() {} },
    });
    const columns = table.columns.map(({ vector, ...field }) => ({ field, cells: cellsOf(vector) }));
    return { said, columns, lines: Array.from({ length: table.rowCount }, (_, row) => lineOf?.(row)) };
  } catch (error) {
    return { said, problems: problemsOf(error) };
  }
}

const joined = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(''));
const mostly = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>, weight: number) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

const number = mostly(
  fc.integer({ min: -999, max: 99_999 }).map(String),
  fc.constantFrom('', 'NULL', '1.50', '007', '1e3', ' 2', '9007199254740993', 'x'),
  30,
);
const day = mostly(
  fc.constantFrom('01/02/2024', '03/03/2023', ''),
  fc.constantFrom('31/01/2024', '13/01/2024 09:30', 'NA', '1/2/2024'),
  20,
);
// A quoted field may hold what looks like whole rows, so a part that starts in it scans without a fault.
const QUOTED = [',', '\n', '\r\n', '\r', '""', 'é', '😀', 'a', '\n1,01/02/2024,b\n', '\n,,""c"",', '#'];
const text = fc.oneof(
  joined(QUOTED, 6).map((inside) => `"${inside}"`),
  joined(['a', 'abcde', ' ', 'é', '€', 'x"'], 3),
);
const regularRow = fc.tuple(number, day, text).map((fields) => fields.join());
const ragged = fc.constantFrom('', '', ',,', ' ', '1', '1,,a,b', '1,,a,');
const irregular = fc.constantFrom('1,,"Big" Ben', '1,,"a"b"c"', '1,,"open', '# note', '1,,a\\,b');
const row = mostly(mostly(regularRow, ragged, 12), irregular, 150);
const rows = fc.array(fc.tuple(row, fc.constantFrom('\n', '\n', '\r\n', '\r\n', '\r')), {
  minLength: 40,
  maxLength: 120,
  size: 'max',
});
const options = fc.record({
  on_bad_lines: fc.constantFrom('error', 'warn', 'warn', 'skip', 'pad'),
  more: fc.constantFrom(
    {},
    {},
    { skip_blank_lines: false },
    { skiprows: [17, 30] },
    { skipfooter: 9 },
    { comment: '#' },
    { escapechar: '\\' },
    { quoting: 3 },
    { na_values: ['0', 'x'] },
    { dtype: { n: 'float' }, usecols: ['n', 'text'] },
    { dtype: 'str' },
  ),
});

test('a file reads the same in parts, on any number of threads, as it does whole', async () => {
  let done = 0;
  const partBytes = fc.integer({ min: 8, max: 60 });
  await fc.assert(
    fc.asyncProperty(rows, fc.nat(2), options, partBytes, async (rows, cutOff, given, size) => {
      const content = `n,day,text\n${rows.flat().join('')}`;
      const file = fileWith(content.slice(0, content.length - cutOff), {
        sep: ',',
        on_bad_lines: given.on_bad_lines,
        ...given.more,
      });
      const whole = await outcome(file);
      for (const threads of [1, 3]) {
        const { result, partsDoneByWorkers } = await withThreads(threads, size, () => outcome(file));
        expect(result).toEqual(whole);
        done += partsDoneByWorkers;
      }
    }),
    { numRuns: 200 },
  );
  expect(done).toBeGreaterThan(1000);
});

const lines = (count: number, line: (row: number) => string) =>
  Array.from({ length: count }, (_, row) => `${line(row)}\n`).join('');

async function onThreeThreads(content: string | Uint8Array, options = {}, name = 'a.csv') {
  const file = fileWith(content, options, name);
  const { result, partsDoneByWorkers } = await withThreads(3, 20_000, () => outcome(file));
  expect(partsDoneByWorkers).toBeGreaterThan(0);
  expect(result).toEqual((await withThreads(1, 20_000, () => outcome(file))).result);
  return result;
}

test('columns that turn to text, or stop repeating, part of the way through keep every value', async () => {
  const cells = (row: number) => [row < 9000 ? `${row}.50` : `c${row % 7}`, `note ${row % 40_000}`, row];
  const rows = Array.from({ length: 60_000 }, (_, row) => cells(row));
  const { columns } = await onThreeThreads(`a,b,c\n${rows.join('\n')}`);
  expect(columns?.map((column) => column.cells)).toEqual([0, 1, 2].map((at) => rows.map((row) => row[at])));
});

test('gzip and other encodings are read in parts too', async () => {
  const content = `id,name\n${lines(30_000, (row) => `${row},Zoë ${row}`)}`;
  for (const [bytes, name] of [
    [gzipSync(content), 'a.csv.gz'],
    [Buffer.from(`\ufeff${content}`, 'utf16le'), 'a.csv'],
  ] as const) {
    const { columns } = await onThreeThreads(bytes, {}, name);
    expect(columns?.[1]?.cells).toEqual(Array.from({ length: 30_000 }, (_, row) => `Zoë ${row}`));
  }
});

test('the first fault in the file is the one reported, though later bytes are read ahead', async () => {
  const good = (count: number) => lines(count, (row) => `${row},"é\n"`);
  const withBadByte = (text: string) => Buffer.concat([Buffer.from(text), Buffer.from('1,\xff\n', 'latin1')]);
  const ragged = await onThreeThreads(withBadByte(`a,b\n${good(20_000)}1,2,3\n${good(8000)}`));
  expect(ragged.problems).toMatchObject([{ position: { line: 40_002 } }]);
  const undecodable = await onThreeThreads(withBadByte(`a,b\n${good(28_000)}`));
  expect(undecodable.problems).toMatchObject([{ position: { line: 56_002 } }]);
});

test('a guess at the encoding is told after the warnings of earlier parts', async () => {
  const good = (count: number) => lines(count, () => '12345,abc');
  const content = `a,b\n${good(130_000)}1,2,3\n${good(8000)}1,é\n${good(10)}`;
  const { said } = await onThreeThreads(Buffer.from(content, 'latin1'), { on_bad_lines: 'warn' });
  expect(said.slice(0, 2)).toMatchObject([{ position: { line: 130_002 } }, expect.stringContaining('1252')]);
});

test('what an earlier part left in its room does not show in a later one', async () => {
  // Each run of rows has its own few texts and its own gaps, so a stale code or value would be a wrong one.
  const cells = (row: number) => {
    const run = Math.floor(row / 700);
    return [
      row % (run + 2) ? row : null,
      `w${(row + run) % 3}-${run % 5}`,
      row % 11 ? `${'n'.repeat(60)}${row}` : null,
    ];
  };
  const rows = Array.from({ length: 50_000 }, (_, row) => cells(row));
  const { columns } = await onThreeThreads(`a,b,c\n${rows.join('\n')}`);
  expect(columns?.map((column) => column.cells)).toEqual([0, 1, 2].map((at) => rows.map((row) => row[at])));
});
