import { expect, test } from 'vitest';
import { Collector } from '../../../src/formats/columnar/collector.js';
import { parseStoredType } from '../../../src/formats/columnar/stored-type.js';
import { decompressor } from '../../../src/formats/parquet/compression.js';
import { collectValues } from '../../../src/formats/parquet/values.js';
import { cellsOf } from '../../../src/frame/table/vector.js';

const hex = (text) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));
const fixed = (type_length) => ({ type: 'FIXED_LEN_BYTE_ARRAY', type_length });

function decoded(type, element, encoding, bytes, count) {
  const collector = new Collector(parseStoredType(type), count);
  collectValues({ bytes: hex(bytes), count, encoding }, element, collector);
  return cellsOf(collector.finish().vector);
}

test.each([
  // A decimal in bytes is a big-endian two's complement integer. In an INT32 it is little-endian.
  ['decimal(5,2)', fixed(3), 'PLAIN', '003039 ffcfc7 ffffff', [123.45, -123.45, -0.01]],
  ['decimal(5,2)', { type: 'BYTE_ARRAY' }, 'PLAIN', '01000000 80 02000000 0080', [-1.28, 1.28]],
  ['decimal(5,2)', { type: 'INT32' }, 'PLAIN', '39300000', [123.45]],
  ['decimal(20,2)', fixed(9), 'PLAIN', '010000000000000001', ['184467440737095516.17']],
  ['uint32', { type: 'INT32' }, 'PLAIN', 'ffffffff', [2 ** 32 - 1]],
  ['int64', { type: 'INT64' }, 'PLAIN', '0000000000000080', [-(2n ** 63n)]],
  ['float32', fixed(2), 'PLAIN', '003c 00c1', [1, -2.5]],
  // 1000 nanoseconds into Julian day 2,440,589, which is 1970-01-02.
  ['timestamp[ns]', { type: 'INT96' }, 'PLAIN', 'e803000000000000 8d3d2500', [86_400_000_001]],
  ['boolean', { type: 'BOOLEAN' }, 'PLAIN', '05', [true, false, true]],
  ['boolean', { type: 'BOOLEAN' }, 'RLE', '02000000 0601', [true, true, true]],
  ['string', { type: 'BYTE_ARRAY' }, 'PLAIN', '02000000 c3a9 00000000', ['é', '']],
  ['float32', { type: 'FLOAT' }, 'BYTE_STREAM_SPLIT', '0000 0000 8020 3fc0', [1, -2.5]],
  // Blocks of 128 in 4 miniblocks, 5 values from 1, and every delta 1.
  ['int32', { type: 'INT32' }, 'DELTA_BINARY_PACKED', '8001 04 05 02 02 00000000', [1, 2, 3, 4, 5]],
])('%s as %j in %s', (type, element, encoding, bytes, cells) => {
  expect(decoded(type, element, encoding, bytes, cells.length)).toEqual(cells);
});

test.each([
  ['int32', { type: 'INT32' }, '010000', 'a page is too short for its values'],
  ['string', { type: 'BYTE_ARRAY' }, '05000000 6162', 'a value runs past its data'],
  ['string', { type: 'BYTE_ARRAY' }, '01000000 ff', 'bytes that are not UTF-8 text'],
])('refuses %s as %j in the bytes %s', (type, element, bytes, message) => {
  expect(() => decoded(type, element, 'PLAIN', bytes, 1)).toThrow(message);
});

test.each([
  ['LZ4_RAW', '30 616263'],
  ['LZ4', '30 616263'],
  // Hadoop's framing: the two big-endian lengths of each block.
  ['LZ4', '00000002 00000003 20 6162 00000001 00000002 10 63'],
  ['SNAPPY', '03 08 616263'],
])('decompresses the %s page %s, only to the length in its header', async (codec, page) => {
  const decompress = await decompressor();
  expect(decompress(codec, hex(page), 3)).toEqual(hex('616263'));
  expect(() => decompress(codec, hex(page), 4)).toThrow('a page has the wrong length');
});
