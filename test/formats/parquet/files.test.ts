// Whole files, with hyparquet's reader and hyparquet-writer's writer as peers.
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompress as decompressZstd } from 'fzstd';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { dataFiles, readContent } from '../../support/data-files.js';
import { tableFrom } from '../../support/tables.js';

const bufferOf = (bytes) => Uint8Array.from(bytes).buffer;
const compressors = {
  GZIP: (page) => gunzipSync(page),
  BROTLI: (page) => brotliDecompressSync(page),
  ZSTD: (page) => decompressZstd(page),
};

async function readByPeer(table, options = {}) {
  const file = bufferOf(await dataFiles().write('t.parquet', table, options));
  const rows = await parquetReadObjects({ file, compressors });
  return Object.fromEntries(table.columns.map(({ name }) => [name, rows.map((row) => row[name] ?? null)]));
}

test.each(['snappy', 'gzip', 'brotli', 'zstd', 'none'])(
  'hyparquet reads a file compressed with %s',
  async (compression) => {
    const same = {
      cost: [0.1, null, -Infinity, 2],
      name: ['é😀', '', null, 'b'],
      ward: ['A', 'B', null, 'A'],
      ok: [true, null, false, true],
      tags: [['a', 'b'], [], null, ['c']],
      address: [{ town: 'Ayr' }, { town: null }, null, { town: 'Ely' }],
    };
    const table = tableFrom({
      ...same,
      id: [1, null, 2n ** 63n - 1n, -(2n ** 63n)],
      'day:date': ['2024-02-29', '1969-12-31', null, null],
      'at:instant': ['2024-01-31T09:30:00.123Z', null, null, null],
    });
    expect(await readByPeer(table, { compression })).toEqual({
      ...same,
      id: [1n, null, 2n ** 63n - 1n, -(2n ** 63n)],
      day: [new Date('2024-02-29'), new Date('1969-12-31'), null, null],
      at: [new Date('2024-01-31T09:30:00.123Z'), null, null, null],
    });
  },
);

test.each([
  [9, 'INT32'],
  [18, 'INT64'],
  [38, 'FIXED_LEN_BYTE_ARRAY'],
])('a decimal of %i digits is stored as %s', async (precision, type) => {
  const cells = [123.5, null, -0.25];
  const table = tableOf([columnOf({ name: 'a', type: 'float', storedAs: `decimal(${precision},2)` }, cells)]);
  const { schema } = parquetMetadata(bufferOf(await dataFiles().write('t.parquet', table)));
  expect(schema[1]).toMatchObject({ type, converted_type: 'DECIMAL', precision, scale: 2 });
  expect(await readByPeer(table)).toEqual({ a: cells });
});

test('hyparquet reads a file of several row groups', async () => {
  const n = Array.from({ length: 140_000 }, (_, row) => row + 0.5);
  const file = bufferOf(await dataFiles().write('t.parquet', tableFrom({ n })));
  expect(parquetMetadata(file).row_groups.length).toBeGreaterThan(1);
  expect((await parquetReadObjects({ file })).map((row) => row.n).join()).toBe(n.join());
});

const repeated = (values) => Array(5).fill(values).flat();

test.each([
  ['INT32', 'PLAIN', [1, null, -(2 ** 31)]],
  ['INT32', 'DELTA_BINARY_PACKED', [7, null, -5, 1000]],
  ['INT64', 'PLAIN', [2n ** 63n - 1n, null, -(2n ** 60n) - 1n]],
  ['DOUBLE', 'BYTE_STREAM_SPLIT', [0.1, null, -1e300]],
  ['BOOLEAN', 'RLE', [true, null, false]],
  ['STRING', 'PLAIN', ['é😀', null, '']],
  ['STRING', 'RLE_DICTIONARY', ['A', null, 'B', 'A']],
  ['STRING', 'DELTA_LENGTH_BYTE_ARRAY', ['Hello', null, 'World']],
  ['STRING', 'DELTA_BYTE_ARRAY', ['axis', 'axle', null, 'babble']],
])("reads hyparquet-writer's %s in %s, across row groups", async (type, encoding, values) => {
  const data = repeated(values);
  const file = parquetWriteBuffer({ columnData: [{ name: 'a', data, type, encoding }], rowGroupSize: 7 });
  expect(parquetMetadata(file).row_groups[0].columns[0].meta_data.encodings).toContain(encoding);
  expect((await readContent('t.parquet', new Uint8Array(file))).columns).toEqual({ a: data });
});

test('a file that lacks its end, or some of its middle, is an error that names it', async () => {
  const file = Buffer.from(
    parquetWriteBuffer({ columnData: [{ name: 'a', data: repeated(['x', 'y', null]) }] }),
  );
  const footer = file.subarray(-8 - file.readUInt32LE(file.length - 8));
  const damaged = [
    ...[5, 12, file.length - footer.length, file.length - 8, file.length - 1].map((end) =>
      file.subarray(0, end),
    ),
    Buffer.concat([file.subarray(0, 8), footer]),
    Buffer.concat([file.subarray(0, 8), file.subarray(-20)]),
  ];
  for (const bytes of damaged) {
    await expect(readContent('t.parquet', bytes)).rejects.toThrow(
      /^"t.parquet" is a Parquet file that is (cut off|damaged)/,
    );
  }
});
