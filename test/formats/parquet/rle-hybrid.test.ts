import fc from 'fast-check';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { expect, test } from 'vitest';
import { readerOf } from '../../../src/formats/parquet/hyparquet-internals.js';
import { bitWidth, decodeHybrid, encodeHybrid } from '../../../src/formats/parquet/rle-hybrid.js';

function decoded(bytes, width, count) {
  const values = new Int32Array(count);
  decodeHybrid(Uint8Array.from(bytes), width, values);
  return [...values];
}

// A run's header is a varint: the count times 2, or the groups of 8 bit-packed values times 2, plus 1.
test.each([
  ["the specification's example", 3, [0, 1, 2, 3, 4, 5, 6, 7], [3, 0b10001000, 0b11000110, 0b11111010]],
  ['a last group padded with zeros', 1, [1, 0, 1], [3, 0b101]],
  ['a run', 3, [5, 5, 5, 5], [8, 5]],
  ['a run with a two-byte header and value', 9, Array(100).fill(0x123), [0xc8, 0x01, 0x23, 0x01]],
])('%s', (_, width, values, bytes) => {
  expect([...encodeHybrid(Int32Array.from(values), width)]).toEqual(bytes);
  expect(decoded(bytes, width, values.length)).toEqual(values);
});

test('reads runs of both kinds in one page', () => {
  expect(decoded([4, 1, 3, 0b10100110, 2, 0], 1, 11)).toEqual([1, 1, 0, 1, 1, 0, 0, 1, 0, 1, 0]);
});

test('reads bit-packed values of every width up to 31', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 31 }),
      fc.array(fc.nat(), { minLength: 8, maxLength: 8 }),
      (width, any) => {
        const values = any.map((value) => value % 2 ** width);
        const bits = values.reduceRight((all, value) => (all << BigInt(width)) | BigInt(value), 0n);
        const bytes = Array.from({ length: width }, (_, at) => Number((bits >> BigInt(8 * at)) & 255n));
        expect(decoded([3, ...bytes], width, 8)).toEqual(values);
      },
    ),
  );
});

test('hyparquet decodes what it encodes', () => {
  const lists = fc
    .integer({ min: 1, max: 16 })
    .chain((width) => fc.array(fc.nat(2 ** width - 1), { minLength: 1, maxLength: 200, size: 'max' }));
  fc.assert(
    fc.property(lists, (values) => {
      const width = Math.max(1, bitWidth(Math.max(...values)));
      const bytes = encodeHybrid(Int32Array.from(values), width);
      const read = Array(values.length);
      readRleBitPackedHybrid(readerOf(bytes), width, read, bytes.length);
      expect(read).toEqual(values);
    }),
  );
});

test.each([
  ['no bytes', []],
  ['a run that is too short', [4, 1]],
  ['a bit-packed run that is cut off', [3, 0b10001000]],
])('refuses %s', (_, bytes) => {
  expect(() => decoded(bytes, 3, 8)).toThrow('a page has too few values');
});
