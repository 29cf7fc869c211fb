// The layouts that Parquet and Arrow share: little-endian numbers, bitmaps and UTF-8.
import { hasNoMissing, NumberVector, TextVector, type Vector } from '../../frame/table/vector.js';
import { copyBytes } from '../../frame/table/word-at-a-time.js';
import { binaryBytes } from '../../yaml/binary-text.js';
import { asText } from '../as-text.js';
import { toBinary } from './binary.js';
import { conversionOf } from './conversion.js';
import { float16Bits } from './float16.js';
import type { ScalarType } from './stored-type.js';

/** `width` is the bytes of one value. Those of a missing value are left as they are. */
export function encodeValues(
  vector: Vector,
  stored: ScalarType,
  width: number,
  bytes: Buffer = Buffer.alloc(vector.length * width),
): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const conversion = conversionOf(stored);
  const isFloat = stored.kind === 'float';
  if (vector instanceof NumberVector && conversion && !conversion.toCell && (width === 4 || width === 8)) {
    (isFloat ? encodeFloats : encodeIntegers)(vector.values, view, width);
    return bytes;
  }
  for (let row = 0, at = 0; row < vector.length; row++, at += width) {
    const cell = vector.get(row);
    if (cell === null) continue;
    if (stored.kind === 'uuid') {
      bytes.write(String(cell).replaceAll('-', ''), at, 'hex');
      continue;
    }
    if (stored.kind === 'binary') {
      bytes.set(binaryBytes(String(cell)), at);
      continue;
    }
    const value = conversion?.toStored(cell);
    if (value === undefined) throw new Error(`a value does not fit the type ${stored.kind}`);
    if (!isFloat) setInteger(view, at, width, value);
    else if (width === 2) view.setUint16(at, float16Bits(Number(value)), true);
    else if (width === 4) view.setFloat32(at, Number(value), true);
    else view.setFloat64(at, Number(value), true);
  }
  return bytes;
}

function encodeFloats(values: Float64Array, view: DataView): void {
  for (let row = 0; row < values.length; row++) {
    const value = values[row] ?? 0;
    if (!Number.isNaN(value)) view.setFloat64(row * 8, value, true);
  }
}

/** `| 0` keeps the low 32 bits, and makes zero of NaN. */
function encodeIntegers(values: Float64Array, view: DataView, width: number): void {
  for (let row = 0; row < values.length; row++) {
    const value = values[row] ?? 0;
    view.setInt32(row * width, value | 0, true);
    if (width === 8) view.setInt32(row * 8 + 4, Math.floor(value / 2 ** 32) | 0, true);
  }
}

function setInteger(view: DataView, at: number, width: number, value: number | bigint): void {
  if (typeof value === 'number' && width % 4 === 0) {
    for (let i = 0, rest = value; i < width; i += 4, rest = Math.floor(rest / 2 ** 32)) {
      view.setInt32(at + i, rest, true);
    }
  } else if (width === 8) view.setBigInt64(at, BigInt(value), true);
  else
    for (let i = 0, rest = BigInt(value); i < width; i++, rest >>= 8n)
      view.setUint8(at + i, Number(rest & 255n));
}

/** One bit a row, lowest first. */
export function packBits(length: number, isSet: (row: number) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(length / 8));
  for (let row = 0; row < length; row++) {
    if (isSet(row)) bits[row >> 3] = (bits[row >> 3] ?? 0) | (1 << (row & 7));
  }
  return bits;
}

/** 1 for each row that has a value, and 0 for the others. */
export function presenceOf(vector: Vector): Int32Array {
  const present = new Int32Array(vector.length);
  if (hasNoMissing(vector)) present.fill(1);
  else if (vector instanceof TextVector) markCodes(vector.codes, present);
  else if (vector instanceof NumberVector) markNumbers(vector.values, present);
  else for (let row = 0; row < present.length; row++) present[row] = vector.get(row) === null ? 0 : 1;
  return present;
}

function markCodes(codes: Int32Array, present: Int32Array): void {
  for (let row = 0; row < codes.length; row++) present[row] = (codes[row] ?? -1) < 0 ? 0 : 1;
}

function markNumbers(values: Float64Array, present: Int32Array): void {
  for (let row = 0; row < values.length; row++)
    present[row] = Number.isNaN(values[row] ?? Number.NaN) ? 0 : 1;
}

/** The bytes to store for text or binary values of any length. */
export function bytesOf(vector: Vector, stored: ScalarType): TextVector {
  return stored.kind === 'binary' ? toBinary(asText(vector)) : asText(vector);
}

/** Copies the text of a row to `at`, and returns where it ends. */
export function copyText({ codes, pool }: TextVector, row: number, target: DataView, at: number): number {
  const code = codes[row] ?? -1;
  if (code < 0) return at;
  const start = pool.start(code);
  const length = pool.start(code + 1) - start;
  copyBytes(pool.words, start, target, at, length);
  return at + length;
}

export function textLength({ codes, pool }: TextVector, row: number): number {
  const code = codes[row] ?? -1;
  return code < 0 ? 0 : pool.start(code + 1) - pool.start(code);
}

export function totalTextLength({ codes, pool }: TextVector, start = 0, end = codes.length): number {
  const { offsets } = pool;
  let total = 0;
  for (let row = start; row < end; row++) {
    const code = codes[row] ?? -1;
    if (code >= 0) total += (offsets[code + 1] ?? 0) - (offsets[code] ?? 0);
  }
  return total;
}
