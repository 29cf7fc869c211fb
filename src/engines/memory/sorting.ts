import { compareCells } from '../../frame/expression/order.js';
import type { SortKey } from '../../frame/relation.js';
import {
  LongDecimalVector,
  NumberVector,
  rowRange,
  rowsWhere,
  TextVector,
  type Vector,
  WideVector,
} from '../../frame/table/vector.js';
import { firstRows, groupRows } from './grouping.js';
import { radixSort } from './radix-sort.js';

/** A double holds this many bytes of text, each counted from 1 so that 0 can mean its end. */
const BYTES_PER_KEY = 6;
const FEW_ROWS = 200;
const LONGEST_PREFIX = 60;

/** The rows in sorted order: by the last key first, since each sort keeps the order of equals. */
export function sortRows(keys: readonly SortKey<Vector>[], rowCount: number): Int32Array {
  return keys.reduceRight(sortByKey, rowRange(0, rowCount));
}

function sortByKey(rows: Int32Array, { by, descending, missingFirst }: SortKey<Vector>): Int32Array {
  if (by instanceof LongDecimalVector) return sortByKey(rows, { by: by.units, descending, missingFirst });
  if (by instanceof WideVector)
    return by
      .halves()
      .reduceRight((sorted, half) => sortByKey(sorted, { by: half, descending, missingFirst }), rows);
  const values = by instanceof NumberVector ? by.values : ranksOf(by);
  let missing = 0;
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) missing++;
  const sorted = new Int32Array(rows.length);
  const keys = new Float64Array(rows.length - missing);
  const present = missingFirst ? sorted.subarray(missing) : sorted.subarray(0, keys.length);
  for (let i = 0, count = 0, nextMissing = missingFirst ? 0 : keys.length; i < rows.length; i++) {
    const row = rows[i] ?? 0;
    const value = values[row] ?? 0;
    if (Number.isNaN(value)) sorted[nextMissing++] = row;
    else {
      keys[count] = descending ? -value : value;
      present[count++] = row;
    }
  }
  radixSort(present, keys);
  return sorted;
}

/** Each row's position among the distinct values, which alone are compared. NaN where it is missing. */
function ranksOf(vector: Vector): Float64Array {
  const groups = groupRows([vector], vector.length);
  const distinct = vector.take(firstRows(groups));
  const isText = distinct instanceof TextVector;
  const order = rowsWhere(groups.count, (group) =>
    isText ? distinct.codes[group] !== -1 : distinct.get(group) !== null,
  );
  if (isText) sortText(order, distinct, 0);
  else order.sort((a, b) => compareCells(distinct.get(a), distinct.get(b)));
  const rankOfGroup = new Float64Array(groups.count).fill(Number.NaN);
  for (let rank = 0; rank < order.length; rank++) rankOfGroup[order[rank] ?? 0] = rank;
  return new NumberVector(rankOfGroup).take(groups.ids).values;
}

/** Sorts distinct texts that agree on their first `depth` bytes. UTF-8 bytes are in the order of their code points. */
function sortText(rows: Int32Array, vector: TextVector, depth: number): void {
  if (rows.length <= FEW_ROWS || depth >= LONGEST_PREFIX) {
    rows.sort((a, b) => compareFrom(depth, vector, a, b));
    return;
  }
  const { codes, pool } = vector;
  const keys = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i] ?? 0] ?? 0;
    const start = pool.start(code) + depth;
    const end = pool.start(code + 1);
    let key = 0;
    for (let at = start; at < start + BYTES_PER_KEY; at++)
      key = key * 257 + (at < end ? (pool.bytes[at] ?? 0) + 1 : 0);
    keys[i] = key;
  }
  radixSort(rows, keys);
  for (let start = 0, end = 0; start < rows.length; start = end) {
    while (keys[end] === keys[start]) end++;
    if (end - start > 1) sortText(rows.subarray(start, end), vector, depth + BYTES_PER_KEY);
  }
}

function compareFrom(depth: number, { codes, pool }: TextVector, rowA: number, rowB: number): number {
  const { bytes } = pool;
  const endA = pool.start((codes[rowA] ?? 0) + 1);
  const endB = pool.start((codes[rowB] ?? 0) + 1);
  let a = pool.start(codes[rowA] ?? 0) + depth;
  let b = pool.start(codes[rowB] ?? 0) + depth;
  for (; a < endA && b < endB; a++, b++) if (bytes[a] !== bytes[b]) return (bytes[a] ?? 0) - (bytes[b] ?? 0);
  return endA - a - (endB - b);
}
