import { jsonText } from '../../frame/expression/cast.js';
import { watchHeap } from '../../frame/table/memory.js';
import { equalBytes, hashBytes } from '../../frame/table/text-pool.js';
import {
  BooleanVector,
  LongDecimalVector,
  NumberVector,
  TextVector,
  type Vector,
  WideVector,
} from '../../frame/table/vector.js';

/** Rows that agree on some keys. Groups are numbered in the order of their first rows. Missing values agree. */
export interface Groups {
  /** Each row's group. */
  readonly ids: Int32Array;
  readonly count: number;
}

/** With no keys there is one group, even of no rows. */
export function groupRows(keys: readonly Vector[], rowCount: number): Groups {
  const [first, ...rest] = keys;
  if (!first) return { ids: new Int32Array(rowCount), count: 1 };
  return rest.reduce(
    (groups, key) => (groups.count === rowCount ? groups : refine(groups, groupByVector(key))),
    groupByVector(first),
  );
}

export function firstRows({ ids, count }: Groups): Int32Array {
  const rows = new Int32Array(count).fill(-1);
  for (let row = 0, next = 0; row < ids.length && next < count; row++)
    if (ids[row] === next) rows[next++] = row;
  return rows;
}

/** The rows of group `g`, in order, are `rows` from `starts[g]` up to `starts[g + 1]`. */
export function rowsByGroup({ ids, count }: Groups): { rows: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < ids.length; row++) increment(starts, ids[row] ?? 0);
  for (let group = 1; group <= count; group++)
    starts[group] = (starts[group] ?? 0) + (starts[group - 1] ?? 0);
  const rows = new Int32Array(ids.length);
  for (let row = ids.length - 1; row >= 0; row--) rows[increment(starts, ids[row] ?? 0, -1)] = row;
  return { rows, starts };
}

export function forEachGroup(groups: Groups, visit: (rows: Int32Array, group: number) => void): void {
  const { rows, starts } = rowsByGroup(groups);
  for (let group = 0; group < groups.count; group++)
    visit(rows.subarray(starts[group], starts[group + 1]), group);
}

/** Gives the new value. */
export function increment(counts: Int32Array, index: number, by = 1): number {
  const next = (counts[index] ?? 0) + by;
  counts[index] = next;
  return next;
}

/** Checks and splits group by one column several times. */
const grouped = new WeakMap<Vector, Groups>();

function groupByVector(vector: Vector): Groups {
  const groups = grouped.get(vector) ?? groupUncached(vector);
  grouped.set(vector, groups);
  return groups;
}

function groupUncached(vector: Vector): Groups {
  if (vector instanceof NumberVector) return groupNumbers(vector.values);
  if (vector instanceof BooleanVector) return groupCodes(vector.values, 2);
  if (vector instanceof TextVector)
    return vector.pool.distinct ? groupCodes(vector.codes, vector.pool.size) : groupText(vector);
  if (vector instanceof LongDecimalVector) return groupByVector(vector.units);
  if (vector instanceof WideVector) return groupRows(vector.halves(), vector.length);
  const seen = new Map<unknown, number>();
  const ids = Int32Array.from({ length: vector.length }, (_, row) => {
    watchHeap();
    const cell = vector.get(row);
    const key = cell !== null && typeof cell === 'object' ? jsonText(cell) : cell;
    if (!seen.has(key)) seen.set(key, seen.size);
    return seen.get(key) ?? 0;
  });
  return { ids, count: seen.size };
}

function refine(outer: Groups, inner: Groups): Groups {
  const { length } = outer.ids;
  const range = outer.count * inner.count;
  const pairs = range <= length ? new Int32Array(length) : new Float64Array(length);
  for (let row = 0; row < length; row++)
    pairs[row] = (outer.ids[row] ?? 0) * inner.count + (inner.ids[row] ?? 0);
  return pairs instanceof Int32Array ? groupCodes(pairs, range) : groupNumbers(pairs);
}

/** For whole numbers from -1 up to `range`. */
function groupCodes(codes: Int8Array | Int32Array, range: number): Groups {
  const idOfCode = new Int32Array(range + 1).fill(-1);
  const ids = new Int32Array(codes.length);
  let count = 0;
  for (let row = 0; row < ids.length; row++) {
    const slot = (codes[row] ?? -1) + 1;
    if (idOfCode[slot] === -1) idOfCode[slot] = count++;
    ids[row] = idOfCode[slot] ?? 0;
  }
  return { ids, count };
}

/** Whole numbers that lie close together, as ids and dates do, as codes from 0. They need no hashing. */
export function asCodes(
  values: Float64Array,
): { codes: Int32Array; least: number; range: number } | undefined {
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < values.length; row++) {
    const value = values[row] ?? 0;
    if (value < least) least = value;
    if (value > most) most = value;
    if (Math.floor(value) < value) return undefined;
  }
  const range = most - least + 1;
  if (!(range > 0 && range <= 2 * values.length)) return undefined;
  const codes = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++)
    codes[row] = Number.isNaN(values[row]) ? -1 : (values[row] ?? 0) - least;
  return { codes, least, range };
}

function groupNumbers(values: Float64Array): Groups {
  const dense = asCodes(values);
  if (dense) return groupCodes(dense.codes, dense.range);
  const halves = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  const hashes = new Int32Array(values.length);
  for (let row = 0; row < hashes.length; row++) {
    // NaN has many bit patterns, and zero two.
    if (!values[row]) continue;
    const mixed = Math.imul(
      (halves[2 * row] ?? 0) ^ Math.imul(halves[2 * row + 1] ?? 0, 0x9e3779b1),
      0x85ebca6b,
    );
    const remixed = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
    hashes[row] = remixed ^ (remixed >>> 16);
  }
  return groupByHash(
    hashes,
    (a, b) => values[a] === values[b] || (Number.isNaN(values[a]) && Number.isNaN(values[b])),
  );
}

function groupText({ codes, pool }: TextVector): Groups {
  const { bytes } = pool;
  const hashes = new Int32Array(codes.length);
  for (let row = 0; row < hashes.length; row++) {
    const code = codes[row] ?? -1;
    if (code >= 0) hashes[row] = hashBytes(bytes, pool.start(code), pool.start(code + 1));
  }
  return groupByHash(hashes, (rowA, rowB) => {
    const a = codes[rowA] ?? -1;
    const b = codes[rowB] ?? -1;
    return (
      a === b ||
      (a >= 0 &&
        b >= 0 &&
        equalBytes(bytes, pool.start(a), pool.start(a + 1), pool.start(b), pool.start(b + 1)))
    );
  });
}

/** A Map would be several times slower, and holds at most 2^24 keys. */
function groupByHash(hashes: Int32Array, agree: (a: number, b: number) => boolean): Groups {
  const rowCount = hashes.length;
  const mask = 2 ** Math.ceil(Math.log2(rowCount * 1.5 + 2)) - 1;
  // The low bits of a slot are its first row plus one. The others are those of that row's hash, to spare comparisons.
  const slots = new Int32Array(mask + 1);
  const ids = new Int32Array(rowCount);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    const hash = hashes[row] ?? 0;
    let slot = hash & mask;
    let entry = slots[slot] ?? 0;
    while (entry !== 0 && ((entry ^ hash) & ~mask || !agree((entry & mask) - 1, row))) {
      slot = (slot + 1) & mask;
      entry = slots[slot] ?? 0;
    }
    if (entry === 0) slots[slot] = (hash & ~mask) | (row + 1);
    ids[row] = entry === 0 ? count++ : (ids[(entry & mask) - 1] ?? 0);
  }
  return { ids, count };
}
