// Parquet's RLE / bit-packing hybrid encoding, for levels and dictionary indices. Every value passes through here,
// and hyparquet's version is slow because it goes byte by byte.
import { Damage } from '../damage.js';

/** The greatest width for which a value, at any bit of a byte, lies within 32 bits. */
const WORD_WIDTH = 25;

export function bitWidth(greatest: number): number {
  return 32 - Math.clz32(greatest);
}

/** Fills `values`. */
export function decodeHybrid(bytes: Uint8Array, width: number, values: Int32Array): void {
  // With room to read a whole word at the last value.
  const padded = Buffer.concat([bytes], bytes.length + 8);
  const view = new DataView(padded.buffer, padded.byteOffset, padded.length);
  const mask = (2 ** width - 1) | 0;
  for (let at = 0, filled = 0; filled < values.length; ) {
    if (at >= bytes.length || width > 32) throw new Damage('a page has too few values');
    let header = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = view.getUint8(at++);
      header |= (byte & 0x7f) << shift;
    }
    const count = header >>> 1;
    if (header & 1) {
      const run = values.subarray(filled, filled + count * 8);
      if (at + (run.length * width) / 8 > bytes.length) throw new Damage('a page has too few values');
      unpackBits(view, at, width, mask, run);
      filled += run.length;
      at += count * width;
    } else {
      values.fill(view.getInt32(at, true) & mask, filled, filled + count);
      filled += count;
      at += (width + 7) >> 3;
    }
  }
}

function unpackBits(view: DataView, start: number, width: number, mask: number, values: Int32Array): void {
  for (let i = 0, at = start, bit = 0; i < values.length; i++) {
    const high = width > WORD_WIDTH && bit > 0 ? view.getUint8(at + 4) << (32 - bit) : 0;
    values[i] = ((view.getInt32(at, true) >>> bit) | high) & mask;
    at += (bit + width) >> 3;
    bit = (bit + width) & 7;
  }
}

/** One RLE run if the values are all the same, and else one bit-packed run: compression finds the repeats. */
export function encodeHybrid(values: Int32Array, width: number): Uint8Array {
  const [first = 0] = values;
  let same = 0;
  while (same < values.length && values[same] === first) same++;
  if (same === values.length) return encodeRun(first, same, width);
  const groups = Math.ceil(values.length / 8);
  return packed(groups * 2 + 1, values, width, groups * width);
}

export function encodeRun(value: number, count: number, width: number): Uint8Array {
  return packed(count * 2, Int32Array.of(value), width, (width + 7) >> 3);
}

/** A run's header, and then its values in `length` bytes. */
function packed(header: number, values: Int32Array, width: number, length: number): Uint8Array {
  const bytes = new Uint8Array(9 + length);
  let at = 0;
  let rest = header;
  for (; rest >= 0x80; rest >>>= 7) bytes[at++] = rest | 0x80;
  bytes[at++] = rest;
  packBits(values, width, new DataView(bytes.buffer, at));
  return bytes.subarray(0, at + length);
}

function packBits(values: Int32Array, width: number, view: DataView): void {
  for (let i = 0, at = 0, word = 0, bit = 0; i < values.length; i++) {
    word |= (values[i] ?? 0) << bit;
    view.setInt32(at, word, true);
    bit += width;
    at += bit >> 3;
    word >>>= bit & ~7;
    bit &= 7;
  }
}
