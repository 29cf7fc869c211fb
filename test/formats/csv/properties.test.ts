import { writeFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { problemsOf } from '../../../src/errors.js';
import { ColumnCollector } from '../../../src/formats/csv/column-collector.js';
import { RowBlock } from '../../../src/formats/csv/row-block.js';
import { parseRows } from '../../../src/formats/csv/rows.js';
import { sampleRecords } from '../../../src/formats/csv/sample.js';
import { recordSplitter } from '../../../src/formats/csv/syntax.js';
import { TextCollector } from '../../../src/formats/csv/text-collector.js';
import { peekFields, readTable } from '../../../src/formats/formats.js';
import { typingRules } from '../../../src/formats/typing/rules.js';
import { typeText } from '../../../src/formats/typing/type-text.js';
import { toInteger } from '../../../src/frame/expression/types.js';
import { vectorOf } from '../../../src/frame/table/builder.js';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { cellsOf } from '../../../src/frame/table/vector.js';
import { silentLog } from '../../../src/log.js';
import { fileWith, load, recordingLog, saved } from './load.js';

const joined = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));

const PIECES = [',', ',', '\n', '\r\n', '\r', '"', '""', ' ', '\t', 'a', 'abcde', '1', 'é'];
const content = joined(PIECES, 6);
const field = fc.oneof(
  content.map((text) => `"${text.replaceAll('"', '""')}"`),
  joined(['a', 'abcde', ' ', 'é', '\t', 'x"'], 3),
);
const regular = fc
  .array(fc.tuple(field, field, fc.constantFrom('\n', '\r\n', '\r')))
  .map((rows) => rows.map(([a, b, end]) => `${a},${b}${end}`).join(''));
const anyText = fc.tuple(regular, joined(PIECES, 12), regular).map((parts) => parts.join(''));

const layout = {
  sep: ',',
  quote: '"',
  skipInitialSpace: false,
  names: ['a', 'b'],
  paddedCount: 3,
  dataLine: 1,
  skippedLines: [],
  keepsEmptyRows: 'all',
  onBadLines: 'error',
  maxRows: Infinity,
};

async function* cut(text: string, size: number) {
  for (let at = 0; at < text.length; at += size) yield Buffer.from(text.slice(at, at + size));
}

function blocksOf(text: string, size: number, mayScan: boolean, changes = {}) {
  const changed = { ...layout, ...changes };
  return parseRows(cut(text, size), changed, new RowBlock(changed, 'a.csv', Infinity, silentLog), mayScan);
}

async function rowsOf(...args: Parameters<typeof blocksOf>) {
  const collectors = [new TextCollector(0), new TextCollector(1)];
  const lines = [];
  try {
    for await (const block of blocksOf(...args)) {
      for (const collector of collectors) collector.take(block);
      lines.push(...block.lines.subarray(0, block.rowCount));
    }
  } catch (error) {
    return { problems: problemsOf(error) };
  }
  const [a, b] = collectors.map((collector) => cellsOf(collector.finish()));
  return { lines, rows: a.map((cell, row) => [cell ?? '', b[row] ?? '']) };
}

const csvParse = (text: string) =>
  parse(text, { relax_quotes: true, record_delimiter: ['\r\n', '\n', '\r'] });

test('the scanner gives the rows, lines and errors of csv-parse, wherever chunks end', async () => {
  const changes = fc.record({
    keepsEmptyRows: fc.constantFrom('none', 'all'),
    onBadLines: fc.constantFrom('error', 'skip'),
    quote: fc.constantFrom('"', '"', undefined),
    comment: fc.constantFrom(undefined, undefined, '1'),
    escape: fc.constantFrom(undefined, undefined, '\t'),
    maxRows: fc.constantFrom(Infinity, Infinity, 2),
  });
  const property = fc.asyncProperty(
    anyText,
    fc.integer({ min: 1, max: 40 }),
    changes,
    async (text, size, given) => {
      expect(await rowsOf(text, size, true, given)).toEqual(await rowsOf(text, 1e6, false, given));
    },
  );
  await fc.assert(property, { numRuns: 300 });
});

test('every way of splitting regular text agrees with csv-parse itself', async () => {
  const property = fc.asyncProperty(
    regular,
    fc.integer({ min: 1, max: 40 }),
    fc.boolean(),
    async (text, size, mayScan) => {
      const expected = csvParse(text);
      expect((await rowsOf(text, size, mayScan)).rows).toEqual(expected);
      const split = recordSplitter(layout);
      const records = [];
      for (let at = 0; at < text.length; at = split(text, at).end) records.push(split(text, at).fields);
      expect(records).toEqual(expected);
    },
  );
  await fc.assert(property, { numRuns: 200 });
});

test('csv-parse and the record splitter agree on every syntax, wherever chunks end', async () => {
  const pieces = [...PIECES, ' ', '\0', '\u00a0', '\ufeff', '#', '\\', '|', '§'];
  const syntaxes = fc.record({
    sep: fc.constantFrom(',', ',', '\t', ' ', ' | ', ', '),
    quote: fc.constantFrom('"', '"', '§', undefined),
    comment: fc.constantFrom(undefined, '#', ',#'),
    escape: fc.constantFrom(undefined, '\\'),
    skipInitialSpace: fc.boolean(),
  });
  const property = fc.asyncProperty(
    joined(pieces, 25),
    fc.integer({ min: 1, max: 9 }),
    syntaxes,
    async (given, size, syntax) => {
      const text = `${given.replaceAll(',', syntax.sep)}\n`;
      const records = sampleRecords({ text, firstLine: 1, isWhole: true }, syntax, Infinity);
      const read = await rowsOf(text, size, false, { ...syntax, onBadLines: 'skip', paddedCount: 2 });
      const faulty = records.find(({ fault }) => fault);
      if (faulty) return void expect(read.problems[0].position.line).toBe(faulty.line);
      const hasText = (fields) => fields.some((cell) => /[^\0- ]/.test(cell));
      const rows = read.rows.map((fields, row) => ({ fields, line: read.lines[row] }));
      expect(rows.filter(({ fields }) => hasText(fields))).toEqual(
        records
          .filter(({ fields }) => fields.length === 2 && hasText(fields))
          .map(({ fields, line }) => ({ fields, line })),
      );
    },
  );
  await fc.assert(property, { numRuns: 400 });
});

test('reading plain cells from bytes gives what typing their text gives', async () => {
  const decimal = fc
    .tuple(fc.integer({ min: -1e7, max: 1e7 }), fc.nat(4))
    .map(([n, places]) => (n / 1e3).toFixed(places));
  const number = fc.oneof(
    decimal,
    fc.maxSafeInteger().map(String),
    fc.nat(1e11).map(String),
    joined(['0', '1', '999', '.', '-'], 5),
  );
  const moment = fc.date({ min: new Date('1600-01-01'), max: new Date('2400-01-01'), noInvalidDate: true });
  const time = fc
    .tuple(moment, fc.constantFrom(10, 10, 19, 19, 23), fc.constantFrom('T', ' '))
    .map(([date, length, separator]) => date.toISOString().slice(0, length).replace('T', separator));
  const pair = (max: number) => fc.integer({ min: 1, max }).map((n) => String(n).padStart(2, '0'));
  const british = fc
    .tuple(
      fc.oneof(pair(2), pair(31)),
      fc.oneof(pair(2), pair(13)),
      fc.constantFrom('', '', ' 09:30', ' 23:59:59'),
    )
    .map(([day, month, clock]) => `${day}/${month}/2024${clock}`);
  const comma = decimal.map((text) => text.replace('.', ','));
  const long = fc.oneof(
    fc.double().map(String),
    fc.integer().map((n) => String(n / 7)),
  );
  const unusual = fc.constantFrom(
    ...[
      '',
      'NA',
      ' 1',
      '+1',
      '1e3',
      '9.99E+09',
      '1,234',
      '1,5',
      '-999',
      '1.234',
      'x',
      '9007199254740993',
      '20240131',
    ],
    ...[
      '1970-01-01',
      '2023-02-29',
      '2024-13-01',
      '2024-1-5',
      '2024-01-31 24:00:00',
      '2024-01-31 1x:00:00',
      '2024-0x-01',
    ],
  );
  const cells = fc
    .constantFrom(number, decimal, time, british, comma, long)
    .chain((usual) => fc.array(fc.oneof({ arbitrary: usual, weight: 6 }, unusual)));
  const options = fc.constantFrom(
    {},
    {},
    { dtype: 'int' },
    { dtype: 'float' },
    { dtype: 'datetime' },
    { decimal: ',' },
    { na_values: [-999, '1970-01-01', '01/01/2024'] },
    { date_format: '%Y%m%d' },
    { date_format: '%d/%m/%Y' },
    { dayfirst: true },
    { dayfirst: false },
  );
  const convention = fc.record({
    point: fc.constantFrom('decimal', 'thousands', 'ambiguous'),
    comma: fc.constantFrom('thousands', 'decimal'),
    decimalComma: fc.constant('read'),
  });
  const outcome = async (type) => {
    const { log, infos, warnings } = recordingLog();
    try {
      const { vector, ...field } = await type({ name: 'a', file: 'a.csv', context: { log } });
      return { field, cells: cellsOf(vector), infos, warnings };
    } catch (error) {
      return problemsOf(error);
    }
  };
  const property = fc.asyncProperty(cells, options, convention, async (texts, given, numbers) => {
    const rules = { ...typingRules('a', 0, given), convention: numbers };
    const collector = new ColumnCollector(0, rules, 0);
    for await (const block of blocksOf(texts.map((text) => `"${text}",\n`).join(''), 60, true))
      collector.take(block);
    const vector = vectorOf(
      'string',
      texts.map((text) => text || null),
    );
    expect(await outcome((origin) => collector.finish(origin))).toEqual(
      await outcome((origin) => typeText(vector, rules, origin)),
    );
  });
  await fc.assert(property, { numRuns: 500 });
});

test('any bytes end in a table or a clear error, and the table has the names that a peek gave', async () => {
  const messy = joined(
    [...PIECES, ';', '|', '#', '\\', "'", '\0', '\ufeff', 'sep=', '1,5', '1/2/2024', 'NA'],
    40,
  );
  const bytes = fc.oneof(fc.uint8Array({ maxLength: 60 }), messy, messy, anyText);
  const options = fc.constantFrom(
    {},
    {},
    { comment: '#' },
    { escapechar: '\\' },
    { header: null },
    { skipinitialspace: true, comment: '#', on_bad_lines: 'skip' },
    { skiprows: 1, skipfooter: 1 },
  );
  const file = fileWith('');
  const property = fc.asyncProperty(bytes, options, async (given, chosen) => {
    writeFileSync(file.path, given);
    const args = [{ ...file, options: chosen }, { log: silentLog }] as const;
    const result = await readTable(...args).catch(problemsOf);
    if (Array.isArray(result)) return void expect(result[0].message).toContain('a.csv');
    const { columns, rowCount } = result.table;
    expect(columns.map(({ name, vector }) => [name, vector.length])).toEqual(
      (await peekFields(...args)).map(({ name }) => [name, rowCount]),
    );
  });
  await fc.assert(property, { numRuns: 300 });
});

test('a table that is written and read again is the same', async () => {
  const micros = fc.bigInt(-62_135_596_800_000_000n, 253_402_300_799_999_999n).map(toInteger);
  const values = {
    integer: fc.oneof(
      fc.integer(),
      fc.maxSafeInteger(),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toInteger),
    ),
    float: fc
      .oneof(
        fc.double({ noNaN: true }),
        fc.integer().map((n) => n / 1000),
      )
      .map((x) => x || 0),
    boolean: fc.boolean(),
    date: fc.integer({ min: -719_162, max: 2_932_896 }),
    datetime: fc.oneof(
      micros,
      fc.integer().map((seconds) => seconds * 1e6),
    ),
    instant: micros,
    string: joined([...PIECES, ';', '|', '#', "'", '😀', 'NA'], 5).map((text) => text || 'x'),
  };
  const name = joined(['a', 'B', ' b', ',', ';', '|', '"', "'", '#', '1', '\nc'], 3).map(
    (text) => text.trim() || 'a',
  );
  const tables = fc
    .tuple(fc.uniqueArray(name, { minLength: 1, maxLength: 4 }), fc.nat(6))
    .chain(([names, length]) =>
      fc.tuple(
        ...names.map((columnName) =>
          fc
            .constantFrom(...Object.keys(values))
            .chain((type) =>
              fc
                .array(fc.option(values[type], { freq: 3 }), { minLength: length, maxLength: length })
                .map((cells) => ({ name: columnName, type, cells })),
            ),
        ),
      ),
    );
  const property = fc.asyncProperty(
    tables,
    fc.constantFrom('a.csv', 'a.tsv', 'a.csv.gz'),
    async (columns, file) => {
      const table = tableOf(columns.map(({ cells, ...own }) => columnOf(own, cells)));
      // CSV holds no types, and text may look like anything.
      const textColumns = (wanted) =>
        columns.some((column) => column.name === wanted && column.type === 'string');
      const again = await load(
        await saved(table, {}, { name: file, batch: 4 }),
        {},
        { name: file, textColumns },
      );
      expect(again.table.columns.map((column) => [column.name, cellsOf(column.vector)])).toEqual(
        columns.map((column) => [column.name, column.cells]),
      );
    },
  );
  await fc.assert(property, { numRuns: 200 });
});
