// Writing CSV and Parquet, and reading Parquet, give the same results on any number of threads.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parquetMetadata } from 'hyparquet';
import { snappyCompress, snappyCompressor } from 'hysnappy';
import { describe, expect, test } from 'vitest';
import { pagesOf } from '../../src/formats/parquet/pages.js';
import { columnOf, fieldsOf, tableOf } from '../../src/frame/table/table.js';
import { dataFiles } from '../support/data-files.js';
import { mutated, mutatedInFooter, mutations } from '../support/mutations.js';
import { columnsIn, tableFrom } from '../support/tables.js';
import { withThreads } from '../support/threads.js';
import { nested, scalars, tables } from './arbitrary-tables.js';
import { samples } from './samples.js';

const decimal = fc.oneof(
  fc.integer().map((hundredths) => hundredths / 100),
  fc.constant('1234567890123456.78'),
);
const longTables = tables(
  { ...scalars, ...nested, 'decimal(18,2)': decimal, empty: fc.constant(null) },
  {},
  fc.integer({ min: 60, max: 100 }),
);

/** Checks that `action` ends in the same way on one thread and on several, and that workers took part. */
async function expectSameOnThreads(inputs, numRuns, action) {
  let byWorkers = 0;
  const outcome = (input) => action(input).catch((error) => ({ error, ...error }));
  const [threadCounts, partSizes] = [fc.integer({ min: 2, max: 3 }), fc.integer({ min: 1, max: 7 })];
  const property = fc.asyncProperty(inputs, threadCounts, partSizes, async (input, threads, size) => {
    const alone = await withThreads(1, size, () => outcome(input));
    const shared = await withThreads(threads, size, () => outcome(input));
    expect(shared.result).toEqual(alone.result);
    byWorkers += shared.partsDoneByWorkers;
  });
  await fc.assert(property, { numRuns });
  expect(byWorkers).toBeGreaterThan(0);
}

async function loaded(files, name) {
  const { table, columns, notes, warnings } = await files.read(name);
  return { fields: fieldsOf(table), columns, notes, warnings };
}

describe('CSV', () => {
  const options = fc.record(
    {
      sep: fc.constantFrom(';', '||', '.', 'é'),
      quoting: fc.constantFrom(1, 2),
      na_rep: fc.constant('N,A'),
      float_format: fc.constant('%.2f'),
      date_format: fc.constant('%d/%m/%Y %H:%M'),
      lineterminator: fc.constant('\r\n'),
      escape_formulas: fc.boolean(),
      header: fc.boolean(),
      bom: fc.boolean(),
    },
    { requiredKeys: [] },
  );

  test.each(['t.csv', 't.csv.gz'])('%s has the bytes that it has when written in one part', async (name) => {
    const files = dataFiles();
    let byWorkers = 0;
    const partSizes = fc.integer({ min: 1, max: 7 });
    const property = fc.asyncProperty(longTables, options, partSizes, async (table, chosen, size) => {
      const whole = await files.write(name, table, chosen);
      const shared = await withThreads(3, size, () => files.write(name, table, chosen, 10));
      expect(shared.result.toString('latin1')).toBe(whole.toString('latin1'));
      byWorkers += shared.partsDoneByWorkers;
    });
    await fc.assert(property, { numRuns: 30 });
    expect(byWorkers).toBeGreaterThan(0);
  });

  test('a part of long texts, which fills its output, is finished', async () => {
    const notes = Array.from({ length: 32 }, (_, row) => (row < 4 ? `${row}`.repeat(500) : `n${row}`));
    const table = tableFrom({ id: [...notes.keys()], note: notes });
    const { result } = await withThreads(2, 4, () => dataFiles().write('t.csv', table));
    const expected = `id,note\n${notes.map((note, row) => `${row},${note}\n`).join('')}`;
    expect(result.equals(Buffer.from(expected))).toBe(true);
  });

  test('a wrong option is the same error', async () => {
    const table = tableFrom({ cost: Array(20).fill(0.5) });
    await expect(
      withThreads(2, 1, () => dataFiles().write('t.csv', table, { float_format: '%d' })),
    ).rejects.toThrow('"float_format" cannot be "%d"');
  });
});

describe('Parquet', () => {
  test.each(['snappy', 'zstd', 'gzip', 'lz4', 'brotli', 'none'])(
    'has the same bytes with %s',
    (compression) => {
      const files = dataFiles();
      return expectSameOnThreads(longTables, 6, async (table) =>
        (await files.write('t.parquet', table, { compression })).toString('latin1'),
      );
    },
  );

  test('snappy gives the bytes of one compressor that is given every page in turn, as releases did', async () => {
    // Long runs of few values, in which a compressor finds other matches once it has seen other pages.
    const cells = fc.sample(fc.array(fc.nat(3), { minLength: 4000, maxLength: 4000 }), {
      numRuns: 8,
      seed: 1,
    });
    const table = tableFrom(Object.fromEntries(cells.map((column, index) => [`c${index}`, column])));
    const pagesWith = async (compression) => {
      const write = () => dataFiles().write('t.parquet', table, { compression });
      const { result: bytes, partsDoneByWorkers } = await withThreads(3, 500, write);
      expect(partsDoneByWorkers).toBeGreaterThan(0);
      return parquetMetadata(Uint8Array.from(bytes).buffer)
        .row_groups.flatMap(({ columns }) => columns.map(({ meta_data }) => meta_data))
        .flatMap((chunk) => [...pagesOf(bytes.subarray(Number(chunk.data_page_offset)), chunk)])
        .map(({ body }) => body);
    };
    const inHex = (pages) => pages.map((page) => Buffer.from(page).toString('hex'));
    const plain = await pagesWith('none');
    const expected = inHex(plain.map(snappyCompressor()));
    expect(inHex(plain.map(snappyCompress))).not.toEqual(expected);
    expect(inHex(await pagesWith('snappy'))).toEqual(expected);
    expect(inHex(await pagesWith('snappy'))).toEqual(expected);
  });

  test('pages that outgrow their room are whole', async () => {
    const notes = Array.from({ length: 64 }, (_, row) => `${row % 24}`.repeat(100 + (row % 24)));
    const columns = {
      id: [...notes.keys()],
      note: notes,
      after: notes.toReversed(),
      last: [...notes.keys()],
    };
    const files = dataFiles();
    await withThreads(2, 4, () => files.write('t.parquet', tableFrom(columns)));
    expect((await files.read('t.parquet')).columns).toEqual(columns);
  });

  test('gives the table back', async () => {
    const files = dataFiles();
    let byWorkers = 0;
    const property = fc.asyncProperty(longTables, fc.integer({ min: 1, max: 7 }), async (table, size) => {
      await withThreads(3, size, () => files.write('t.parquet', table));
      const { result, partsDoneByWorkers } = await withThreads(3, size, () => loaded(files, 't.parquet'));
      expect(result).toEqual(await loaded(files, 't.parquet'));
      expect(result.columns).toEqual(await columnsIn(table));
      byWorkers += partsDoneByWorkers;
    });
    await fc.assert(property, { numRuns: 20 });
    expect(byWorkers).toBeGreaterThan(0);
  });

  test('workers keep categories, stored types and warnings', async () => {
    const repeated = (cells) => Array(8).fill(cells).flat();
    const categories = { values: ['low', 'unused', 'high'], isOrdered: true };
    const table = tableOf([
      columnOf(
        { name: 'risk', type: 'string', categories, annotations: { indexType: 'int8' } },
        repeated(['high', null, 'low']),
      ),
      columnOf({ name: 'age', type: 'integer', storedAs: 'int8' }, repeated([1, 2, null])),
      columnOf(
        { name: 'seen', type: 'string', storedAs: 'timestamp[ns]' },
        repeated(['2024-01-31T09:30:00.000000000', null, '2024-01-31T09:30:00.000000001']),
      ),
    ]);
    const files = dataFiles();
    await withThreads(3, 2, () => files.write('t.parquet', table));
    const { result, partsDoneByWorkers } = await withThreads(3, 2, () => loaded(files, 't.parquet'));
    expect(partsDoneByWorkers).toBe(3);
    expect(result.fields).toEqual(fieldsOf(table));
    expect(result.warnings).toEqual([
      expect.stringContaining('column "seen" of "t.parquet" is read as text'),
    ]);
  });

  test.each([
    ['plain.parquet', 'anywhere', mutated],
    ['flat.parquet', 'anywhere', mutated],
    ['zstd.parquet', 'anywhere', mutated],
    ['encodings.parquet', 'anywhere', mutated],
    ['plain.parquet', 'in its footer', mutatedInFooter],
  ])('%s, damaged %s, gives the same table or error', async (name, _, mutate) => {
    const files = dataFiles();
    const sound = await samples[name](files, name);
    await expectSameOnThreads(mutations, 30, (edits) => {
      writeFileSync(join(files.folder, name), mutate(sound, edits));
      return loaded(files, name);
    });
  });
});
