// What crosses between threads: plain data, typed arrays, and the vectors that are made of them.
import { isTypedArray } from 'node:util/types';
import { type PoolContents, TextPool } from '../frame/table/text-pool.js';
import {
  BooleanVector,
  LongDecimalVector,
  MissingVector,
  NumberVector,
  TextVector,
  WideVector,
} from '../frame/table/vector.js';

/** Not CellVector, whose values would lose their classes. */
const VECTORS = [NumberVector, WideVector, LongDecimalVector, BooleanVector, TextVector, MissingVector];

/** Smaller buffers are copied. Node cuts small Buffers from one that cannot be moved. */
const MIN_MOVED_BYTES = 1 << 17;

/** An array arrives as it was sent. An object has lost its class, so it is wrapped. */
type Packed =
  | { readonly fields: object; readonly vectorClass: number }
  | { readonly pool: PoolContents }
  | { readonly array: NodeJS.TypedArray };

/**
 * The arguments of `postMessage`. What the sender `keeps` is copied, but for text, which is shared. What it `gives` is
 * moved. Throws for a value that would not arrive whole.
 */
export function packMessage(message: unknown, sender: 'keeps' | 'gives'): [unknown, ArrayBuffer[]] {
  const moved = new Set<ArrayBuffer>();
  function move<View extends ArrayBufferView>(view: View): View {
    const { buffer } = view;
    if (buffer instanceof ArrayBuffer && buffer.byteLength >= MIN_MOVED_BYTES) moved.add(buffer);
    return view;
  }
  function packObject(value: object): Packed {
    if (isTypedArray(value)) return { array: move(sender === 'keeps' ? copyUnlessShared(value) : value) };
    if (value instanceof TextPool) {
      const pool = sender === 'keeps' ? value.shared() : value.contents();
      return { pool: { ...pool, bytes: move(pool.bytes), offsets: move(pool.offsets) } };
    }
    const vectorClass = VECTORS.findIndex((each) => value instanceof each);
    if (vectorClass < 0 && Object.getPrototypeOf(value) !== Object.prototype)
      throw new Error('a value cannot cross between threads');
    return { fields: mapValues(value, pack), vectorClass };
  }
  function pack(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    return Array.isArray(value) ? value.map(pack) : packObject(value);
  }
  return [pack(message), [...moved]];
}

export function unpackMessage<Message>(message: Message): Message;
export function unpackMessage(value: Packed | Packed[]): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(unpackMessage);
  if ('array' in value) return value.array;
  if ('pool' in value) return TextPool.of(value.pool);
  const fields = mapValues(value.fields, unpackMessage);
  const vectorClass = VECTORS[value.vectorClass];
  return vectorClass ? Object.assign(Object.create(vectorClass.prototype), fields) : fields;
}

function copyUnlessShared(array: NodeJS.TypedArray): NodeJS.TypedArray {
  if (!(array.buffer instanceof ArrayBuffer)) return array;
  // A Buffer's `slice` makes no copy.
  return array instanceof Uint8Array ? new Uint8Array(array) : array.slice();
}

function mapValues(object: object, change: (value: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}
