// Damage that once made a reader hang, fill the memory, quote a value or give a wrong one.
import * as arrow from '@uwdata/flechette';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import loadXxhash from 'xxhash-wasm';
import { decompressLz4Frame } from '../../src/formats/columnar/lz4.js';
import { decompressZstd } from '../../src/formats/columnar/zstd.js';
import { deltaTexts, unpackDeltas } from '../../src/formats/parquet/deltas.js';
import { checkThrift } from '../../src/formats/parquet/thrift.js';
import { readContent } from '../support/data-files.js';
import { parquetWithChecksums, SECRET } from './samples.js';
import { rowsXml, workbook } from './xlsx/workbooks.js';

const xxhash = await loadXxhash();
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** Replaces the last place that has these bytes. */
function replaced(file, from, to) {
  const bytes = Buffer.from(file);
  const at = bytes.lastIndexOf(from);
  expect(at).toBeGreaterThan(-1);
  bytes.set(Buffer.from(to), at);
  return bytes;
}

describe('a workbook', () => {
  const dates = workbook({ a: rowsXml([['day'], [['s="1"', '<v>45000</v>']]]) }, { formats: [14] });

  test.each(['4000000000000', '1e999', '2.5'])('with a row numbered %s', async (number) => {
    const sheet = rowsXml([['a'], [1], [2]]).replace(/(.*)<row>/, `$1<row r="${number}">`);
    await expect(readContent('t.xlsx', workbook({ sheet }))).rejects.toThrow('a row is out of place');
  });

  test('whose directory misnames the styles does not give dates as numbers', async () => {
    const damaged = replaced(dates, 'xl/styles', 'xl/stylez');
    await expect(readContent('t.xlsx', damaged)).rejects.toThrow('a part has two names');
  });

  test('whose directory ends early', async () => {
    const damaged = replaced(dates, 'PK\x01\x02', 'PK\x01\x03');
    await expect(readContent('t.xlsx', damaged)).rejects.toThrow('its list of parts is incomplete');
  });

  test('with a value where a tag should be does not quote it', async () => {
    const damaged = workbook({ a: `${rowsXml([['a']])}<c ${SECRET}="" ${SECRET}=""/>` });
    await expect(readContent('t.xlsx', damaged)).rejects.toThrow(/that is damaged \(its XML is invalid\)/);
  });
});

describe('a Parquet file', () => {
  test.each([
    ['a list of 30 million items', '19 f5 80 87 a7 0e 00'],
    ['a text longer than the file', '18 ff ff ff ff 0f 00'],
    ['a number that never ends', `16 ${'ff'.repeat(100)} 00 00`],
  ])('with %s in its metadata', (_, bytes) => {
    expect(() => checkThrift(hex(bytes))).toThrow('its metadata is invalid');
  });

  test.each([
    ['a group that claims no rows', '16 ae02 16 06', '16 ae02 16 00'],
    ['a group that claims more rows than its columns', '16 ae02 16 06', '16 ae02 16 7e'],
    ['fewer rows in its groups than in all', '16 06 19 1c', '16 08 19 1c'],
  ])('with %s', async (_, from, to) => {
    const damaged = replaced(parquetWithChecksums, hex(from), hex(to));
    await expect(readContent('t.parquet', damaged)).rejects.toThrow('its counts of rows differ');
  });

  test('with a negative number of miniblocks', () => {
    expect(() => unpackDeltas(hex('8001 ffffffff0f 02 00 00 00'), new Int32Array(2))).toThrow(
      'invalid blocks',
    );
  });

  test.each([
    ['a prefix of a billion bytes', '8001 04 01 8080808008  8001 04 01 02 61', true],
    ['a text that runs past its page', '8001 04 01 04 61', false],
  ])('with %s', (_, page, hasPrefixes) => {
    expect(() => deltaTexts(hex(page), 1, hasPrefixes)).toThrow('a value runs past its data');
  });

  test('with a decimal of a billion places', async () => {
    const element = { name: 'a', type: 'INT32', converted_type: 'DECIMAL', precision: 9, scale: 2 ** 30 - 1 };
    const file = parquetWriteBuffer({
      columnData: [{ name: 'a', data: [null] }],
      schema: [
        { name: 'root', num_children: 1 },
        { ...element, repetition_type: 'OPTIONAL' },
      ],
    });
    await expect(readContent('t.parquet', new Uint8Array(file))).rejects.toThrow(
      'an impossible number of digits',
    );
  });
});

describe('an Arrow file', () => {
  const int32 = (...values) => Buffer.from(Int32Array.from(values).buffer);
  const streamOf = (values, type) =>
    arrow.tableToIPC(arrow.tableFromArrays({ a: values }, { types: { a: type } }), {});
  const letters = [...'abcdefghijk'];

  test.each([
    ['a column', letters, arrow.utf8()],
    ['a dictionary', [...letters, 'a'], arrow.dictionary(arrow.utf8())],
  ])('with %s that claims a billion values', async (_, values, type) => {
    // The length of a list of nodes, and the first one's count of values.
    const damaged = replaced(streamOf(values, type), int32(1, 11, 0, 0, 0), int32(1, 2 ** 30));
    await expect(readContent('t.arrows', damaged)).rejects.toThrow('its counts of rows differ');
  });

  test.each([
    ['a text that starts before its data', ['abc', 'defg'], arrow.utf8(), [-(2 ** 31)], 'a value runs past'],
    [
      'a list that starts before its items',
      [
        [1, 1, 1],
        [1, 1, 1, 1],
      ],
      arrow.list(arrow.int8()),
      [-2],
      'a list runs past',
    ],
    [
      'a list that ends after its items',
      [
        [1, 1, 1],
        [1, 1, 1, 1],
      ],
      arrow.list(arrow.int8()),
      [0, 3, 9],
      'too few values',
    ],
  ])('with %s', async (_, values, type, offsets, message) => {
    const damaged = replaced(streamOf(values, type), int32(0, 3, 7), int32(...offsets));
    await expect(readContent('t.arrows', damaged)).rejects.toThrow(message);
  });

  test('with a union of a billion types', async () => {
    const type = arrow.union(arrow.UnionMode.Sparse, [arrow.int8(), arrow.utf8()], [5, 9], () => 5);
    const damaged = replaced(streamOf([1], type), int32(2, 5, 9), int32(2 ** 30));
    await expect(readContent('t.arrows', damaged)).rejects.toThrow('a list runs past its metadata');
  });
});

describe('compressed data', () => {
  const text = '5a656265646565 00';

  test.each([
    // The first is as polars writes it.
    ['LZ4 frame', decompressLz4Frame, `04224d18 5440ae 08000080 ${text} 827e7675 00000000 827e7675`, text],
    ['LZ4 block', decompressLz4Frame, `04224d18 504000 08000080 ${text} 827e7675 00000000`, text],
    ['zstd frame', decompressZstd, '28b52ffd 0458 290000 68656c6c6f a36d9f88', '68656c6c6f'],
  ])('with a changed value in a %s that has a checksum', (_, decompress, frame, content) => {
    const sound = hex(content);
    expect(Buffer.from(decompress(hex(frame), sound.length, xxhash))).toEqual(sound);
    expect(() => decompress(replaced(hex(frame), sound, '!'), sound.length, xxhash)).toThrow(
      'a checksum is wrong',
    );
  });

  test('with a zstd frame that is shorter than the file says', () => {
    expect(() => decompressZstd(hex('28b52ffd 2005 290000 68656c6c6f'), 2 ** 29, xxhash)).toThrow(
      'the wrong length',
    );
  });
});
