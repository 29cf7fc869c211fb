import fc from 'fast-check';
import { expect, test } from 'vitest';
import loadXxhash from 'xxhash-wasm';
import {
  compressLz4Block,
  compressLz4Frame,
  decompressLz4Block,
  decompressLz4Frame,
} from '../../../src/formats/columnar/lz4.js';

const xxhash = await loadXxhash();
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

function textOfBlock(block, length) {
  const output = Buffer.alloc(length);
  return output.toString('latin1', 0, decompressLz4Block(hex(block), output, 0));
}

// A sequence is a token (4 bits of literal length, 4 of match length less 4), the literals, and the match's offset.
test.each([
  ['literals alone', '30 616263', 'abc'],
  ['a match that overlaps itself', '24 6162 0200 50 6364656667', 'abababababcdefg'],
  ['exactly 15 literals', `f0 00 ${'61'.repeat(15)}`, 'a'.repeat(15)],
  ['280 literals', `f0 ff0a ${'61'.repeat(280)}`, 'a'.repeat(280)],
  ['a match of 284 bytes', '1f 61 0100 ff0a 50 6262626262', `${'a'.repeat(285)}bbbbb`],
])('a block of %s', (_, block, text) => {
  expect(textOfBlock(block, text.length)).toBe(text);
});

test.each([
  ['literals that are cut off', '30 6162'],
  ['an offset of 0', '10 61 0000'],
  ['an offset before the start', '10 61 0200'],
  ['more bytes than were promised', '1f 61 0100 ff00'],
])('refuses a block with %s', (_, block) => {
  expect(() => textOfBlock(block, 20)).toThrow('invalid LZ4 data');
});

test('a block ends in five literals, as the format requires', () => {
  expect(Buffer.from(compressLz4Block(Buffer.alloc(20, 'a')))).toEqual(hex('1a 61 0100 50 6161616161'));
});

// The checksum of the header is not verified, so it is zero here.
test.each([
  ['a stored block', '604000 03000080 616263', 'abc'],
  ['a content size', '684003 00000000000000 00 04000000 30616263', 'abc'],
  ['block checksums', '704000 01000080 61 56740d55 01000080 62 bfad0ca2', 'ab'],
  ['a block that refers to the one before', '404000 04000080 61626364 05000000 00 0400 1065', 'abcdabcde'],
])('a frame with %s', (_, body, text) => {
  const frame = hex(`04224d18 ${body} 00000000`);
  expect(Buffer.from(decompressLz4Frame(frame, text.length, xxhash)).toString()).toBe(text);
});

test('refuses a frame that is cut off anywhere', () => {
  const bytes = Buffer.from('ward A, '.repeat(10));
  const frame = compressLz4Frame(bytes);
  for (let end = 0; end < frame.length; end++)
    expect(() => decompressLz4Frame(frame.subarray(0, end), bytes.length, xxhash)).toThrow(
      /invalid LZ4|outside the bounds/,
    );
});

test('decompresses the LZ4 that it compresses', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.uint8Array(), fc.nat(300))), (runs) => {
      const bytes = Buffer.concat(runs.flatMap(([run, times]) => Array(times).fill(run)));
      expect(bytes.equals(decompressLz4Frame(compressLz4Frame(bytes), bytes.length, xxhash))).toBe(true);
    }),
  );
});
