import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { columnOf, tableOf } from '../../src/frame/table/table.js';
import { dataFiles } from '../support/data-files.js';
import { columnsIn, tableFrom, typesIn } from '../support/tables.js';
import { nested, scalars, tables, text } from './arbitrary-tables.js';

/** A sheet has no empty string, no empty row, and one type for all numbers. */
const sheetTables = tables(
  { ...scalars, string: text.filter((value) => value !== '') },
  { float: fc.constant(0.5) },
).map(({ columns, rowCount }) =>
  tableOf([columnOf({ name: 'row', type: 'integer' }, [...Array(rowCount).keys()]), ...columns]),
);
const anyTables = tables({ ...scalars, ...nested });

const cases = [
  ['t.parquet', {}, anyTables],
  ['t.parquet', { compression: 'zstd' }, anyTables],
  ['t.parquet', { compression: 'lz4' }, anyTables],
  ['t.feather', {}, anyTables],
  ['t.arrows', { compression: 'zstd' }, anyTables],
  ['t.json', {}, anyTables],
  ['t.json', { orient: 'columns', force_ascii: true }, anyTables],
  ['t.json', { orient: 'split', indent: 2 }, anyTables],
  ['t.jsonl.gz', {}, anyTables],
  ['t.xlsx', {}, sheetTables],
];

describe.each(cases)('%s %j', (name, options, arbitrary) => {
  it('gives the table back, in the same bytes for any batch size', async () => {
    const files = dataFiles();
    await fc.assert(
      fc.asyncProperty(arbitrary, fc.integer({ min: 1, max: 5 }), async (table, batchSize) => {
        const bytes = await files.write(name, table, options);
        const read = await files.read(name);
        expect(read.table.columns.map(({ name }) => name)).toEqual(table.columns.map(({ name }) => name));
        expect(read.types).toEqual(typesIn(table));
        expect(read.columns).toEqual(await columnsIn(table));
        expect((await files.write(name, table, options, batchSize)).equals(bytes)).toBe(true);
      }),
      { numRuns: 20 },
    );
  });
});

const sample = tableFrom({
  id: [1, 2, 2n ** 60n],
  ward: ['a', 'a', null],
  'seen:datetime': ['2024-03-31T01:30:00', null, '2024-10-27T01:30:00'],
  codes: [[1], [], null],
});

describe.each(['t.parquet', 't.feather', 't.json', 't.jsonl', 't.xlsx'])('%s', (name) => {
  it('has the same bytes in any time zone, on any day', async () => {
    const files = dataFiles();
    const bytes = await files.write(name, sample);
    onTestFinished(() => void vi.unstubAllEnvs().useRealTimers());
    vi.stubEnv('TZ', 'Pacific/Kiritimati').setSystemTime('2031-07-01T00:00:00Z');
    expect(await files.write(name, sample)).toEqual(bytes);
  });

  it('loads a table of no rows again', async () => {
    const files = dataFiles();
    await files.write(name, tableFrom({ 'a:integer': [], 'b:string': [] }));
    expect((await files.read(name)).columns).toEqual(name.includes('json') ? {} : { a: [], b: [] });
  });
});

it('refuses a list in the metadata of an Arrow file that claims a billion items', async () => {
  const bytes = await dataFiles().write('t.arrows', tableFrom({ a: [1], b: [2], c: [3], d: [4], e: [5] }));
  bytes.writeUInt32LE(2 ** 30, bytes.indexOf(Uint8Array.of(5, 0, 0, 0)));
  await expect(dataFiles({ 't.arrows': bytes }).read('t.arrows')).rejects.toThrow('a list runs past');
});

describe.each([
  ['t.parquet', 'a Parquet file'],
  ['t.feather', 'an Arrow file'],
  ['t.xlsx', 'an Excel workbook'],
])('%s', (name, description) => {
  it('says when it is cut off', async () => {
    const bytes = await dataFiles().write(name, sample);
    for (const length of [9, bytes.length >> 1, bytes.length - 1]) {
      await expect(dataFiles({ [name]: bytes.subarray(0, length) }).read(name)).rejects.toThrow(
        `"${name}" is ${description} that is cut off`,
      );
    }
  });

  it.each([
    ['a,b\n1,2\n', 'it is text'],
    ['', 'it is empty'],
    ['version https://git-lfs.github.com/spec/v1\n', 'it is a Git LFS pointer'],
  ])('names other content: %j', async (content, message) => {
    await expect(dataFiles({ [name]: content }).read(name)).rejects.toThrow(message);
  });
});
