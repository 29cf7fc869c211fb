// Decodes the values of one page, other than dictionary indices, into a collector.

import type { Encoding, SchemaElement } from 'hyparquet';
import { type Collector, UnreadableColumn } from '../columnar/collector.js';
import { Damage } from '../damage.js';
import { deltaTexts, unpackDeltas } from './deltas.js';
import {
  byteStreamSplit,
  type DecodedArray,
  parseFloat16,
  readerOf,
  readPlain,
} from './hyparquet-internals.js';
import { decodeHybrid } from './rle-hybrid.js';

const NANOS_PER_DAY = 86_400_000_000_000n;
const JULIAN_DAY_OF_1970 = 2_440_588n;
const BYTES_OF = { BOOLEAN: 1 / 8, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 4 };

interface EncodedValues {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly encoding: Encoding;
}

export function collectValues(page: EncodedValues, element: SchemaElement, collector: Collector): void {
  if (page.count === 0) return;
  const { kind } = collector.stored;
  if (page.encoding === 'PLAIN' && element.type === 'BYTE_ARRAY' && kind !== 'decimal') {
    collectPlainText(page, collector);
    return;
  }
  const values = decode(page, element);
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) collector.pushInt64s(values);
  else if (values instanceof Int32Array && kind === 'uint') collector.pushNumbers(new Uint32Array(values));
  else if (!Array.isArray(values)) collector.pushNumbers(values);
  else for (const value of values) collectOne(value, collector);
}

function collectPlainText({ bytes, count }: EncodedValues, collector: Collector): void {
  const { view } = readerOf(bytes);
  for (let i = 0, end = 0; i < count; i++) {
    const start = end + 4;
    end = start + view.getUint32(end, true);
    collector.pushBytes(bytes, start, end);
  }
}

function collectOne(value: Uint8Array | bigint | boolean, collector: Collector): void {
  const { kind } = collector.stored;
  if (typeof value === 'boolean') collector.push(value);
  else if (typeof value === 'bigint') collector.push(nanosOfInt96(value));
  else if (kind === 'decimal') collector.push(bigEndianInteger(value));
  else if (kind === 'float') collector.push(parseFloat16(value) ?? null);
  else collector.pushBytes(value, 0, value.length);
}

function decode({ bytes, count, encoding }: EncodedValues, element: SchemaElement): DecodedArray {
  const { type = 'BYTE_ARRAY', type_length: length = 0 } = element;
  const reader = readerOf(bytes);
  const width = type === 'FIXED_LEN_BYTE_ARRAY' ? length : BYTES_OF[type];
  if (
    (encoding === 'PLAIN' || encoding === 'BYTE_STREAM_SPLIT') &&
    !(width > 0 && count * width <= bytes.length)
  )
    throw new Damage('a page is too short for its values');
  switch (encoding) {
    case 'PLAIN':
      return readPlain(reader, type, count, length);
    case 'RLE': {
      const bits = new Int32Array(count);
      decodeHybrid(bytes.subarray(4), 1, bits);
      return Array.from(bits, Boolean);
    }
    case 'BYTE_STREAM_SPLIT':
      return byteStreamSplit(reader, count, type, length);
    case 'DELTA_BINARY_PACKED': {
      const integers = type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count);
      unpackDeltas(bytes, integers);
      return integers;
    }
    case 'DELTA_LENGTH_BYTE_ARRAY':
    case 'DELTA_BYTE_ARRAY':
      return deltaTexts(bytes, count, encoding === 'DELTA_BYTE_ARRAY');
    default:
      throw new UnreadableColumn(`values in the encoding ${encoding}`);
  }
}

/** Spark's and Hive's timestamps: the high 32 bits are a Julian day, and the low 64 the nanoseconds into it. */
function nanosOfInt96(value: bigint): bigint {
  return ((value >> 64n) - JULIAN_DAY_OF_1970) * NANOS_PER_DAY + BigInt.asIntN(64, value);
}

function bigEndianInteger(bytes: Uint8Array): number | bigint {
  let value = ((bytes[0] ?? 0) << 24) >> 24;
  for (let i = 1; i < bytes.length; i++) value = value * 256 + (bytes[i] ?? 0);
  if (Math.abs(value) < 2 ** 52) return value;
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x${Buffer.from(bytes).toString('hex')}`));
}
