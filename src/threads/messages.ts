// What crosses between threads: plain data, typed arrays, and the vectors that are made of them.
import { isTypedArray } from 'node:util/types';
import { type PoolContents, TextPool } from '../frame/table/text-pool.js';
import {
  BooleanVector,
  compacted,
  LongDecimalVector,
  MissingVector,
  NumberVector,
  SelectedVector,
  TextVector,
  WideVector,
} from '../frame/table/vector.js';

/** Not CellVector, whose values would lose their classes. */
const VECTORS = [
  NumberVector,
  WideVector,
  LongDecimalVector,
  BooleanVector,
  TextVector,
  MissingVector,
  SelectedVector,
];

/** Smaller buffers are copied. Node cuts small Buffers from one that cannot be moved. */
const MIN_MOVED_BYTES = 1 << 17;

/** Structured cloning keeps these classes. */
const CLONED = [Map, Set, RegExp];

export type Packed =
  | { readonly cloned: unknown }
  | { readonly items: readonly Packed[] }
  | { readonly pool: PoolContents }
  | { readonly members: readonly (readonly [string, Packed])[]; readonly vectorClass: number };

/**
 * What the sender `keeps` is copied, but for text, which is shared. What it `gives` is not. Throws for a value that
 * would not arrive whole.
 */
export function pack(whole: unknown, sender: 'keeps' | 'gives'): { packed: Packed; moved: ArrayBuffer[] } {
  const moved = new Set<ArrayBuffer>();
  function move<View extends ArrayBufferView>(view: View): View {
    const { buffer } = view;
    if (buffer instanceof ArrayBuffer && buffer.byteLength >= MIN_MOVED_BYTES) moved.add(buffer);
    return view;
  }
  function packValue(value: unknown): Packed {
    if (typeof value !== 'object' || value === null || CLONED.some((each) => value instanceof each))
      return { cloned: value };
    if (Array.isArray(value)) return { items: value.map(packValue) };
    if (isTypedArray(value)) return { cloned: move(sender === 'keeps' ? copyUnlessShared(value) : value) };
    if (value instanceof TextPool) {
      const pool = sender === 'keeps' ? value.shared() : value.contents();
      return { pool: { ...pool, bytes: move(pool.bytes), offsets: move(pool.offsets) } };
    }
    // Of a selection, whichever is smaller is sent: its source, or its values.
    if (value instanceof SelectedVector && value.selection.source.length > value.length)
      return packValue(compacted(value));
    const vectorClass = VECTORS.findIndex((each) => value instanceof each);
    if (vectorClass < 0 && ![Object.prototype, null].includes(Object.getPrototypeOf(value)))
      throw new Error('a value cannot cross between threads');
    return { members: Object.entries(value).map(([key, member]) => [key, packValue(member)]), vectorClass };
  }
  return { packed: packValue(whole), moved: [...moved] };
}

export function unpack(packed: Packed): unknown {
  if ('cloned' in packed) return packed.cloned;
  if ('items' in packed) return packed.items.map(unpack);
  if ('pool' in packed) return TextPool.of(packed.pool);
  const members = Object.fromEntries(packed.members.map(([key, member]) => [key, unpack(member)]));
  const vectorClass = VECTORS[packed.vectorClass];
  return vectorClass ? Object.assign(Object.create(vectorClass.prototype), members) : members;
}

function copyUnlessShared(array: NodeJS.TypedArray): NodeJS.TypedArray {
  if (!(array.buffer instanceof ArrayBuffer)) return array;
  // A Buffer's `slice` makes no copy.
  return array instanceof Uint8Array ? new Uint8Array(array) : array.slice();
}
