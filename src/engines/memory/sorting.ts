import type { SortKey } from '../../frame/relation.js';
import { compareCells } from '../../table/order.js';
import { NumberVector, rowRange, TextVector, takeCodes, type Vector } from '../../table/vector.js';
import { firstRows, groupRows, rowsByGroup } from './grouping.js';

/** The rows in sorted order. Only distinct values are compared; rows are then placed by counting, last key first. */
export function sortRows(keys: readonly SortKey<Vector>[], rowCount: number): Int32Array {
  return keys.reduceRight(
    (rows: Int32Array, key) => {
      const { ranks, count } = rankRows(key);
      const places = rowsByGroup({ ids: takeCodes(ranks, rows, new Int32Array(rowCount)), count }).rows;
      return takeCodes(rows, places, new Int32Array(rowCount));
    },
    rowRange(0, rowCount),
  );
}

function rankRows({ by, descending, missingFirst }: SortKey<Vector>): { ranks: Int32Array; count: number } {
  const groups = groupRows([by], by.length);
  const values = by.take(firstRows(groups));
  const { compare, isMissing } = orderOf(values);
  const present = rowRange(0, groups.count).filter((group) => !isMissing(group));
  // An array's sort is quick on rows that are nearly in order already; a typed array's is not.
  const sorted = Array.from(present).sort(compare);
  const rankOfGroup = new Int32Array(groups.count).fill(missingFirst ? 0 : sorted.length + 1);
  sorted.forEach((group, index) => {
    rankOfGroup[group] = descending ? sorted.length - index : index + 1;
  });
  return { ranks: takeCodes(rankOfGroup, groups.ids, new Int32Array(by.length)), count: sorted.length + 2 };
}

function orderOf(vector: Vector): {
  compare: (a: number, b: number) => number;
  isMissing: (row: number) => boolean;
} {
  if (vector instanceof TextVector) {
    return { compare: (a, b) => compareEntries(vector, a, b), isMissing: (row) => vector.codes[row] === -1 };
  }
  const isMissing = (row: number): boolean => vector.get(row) === null;
  if (!(vector instanceof NumberVector))
    return { compare: (a, b) => compareCells(vector.get(a), vector.get(b)), isMissing };
  const { values } = vector;
  return { compare: (a, b) => ((values[a] ?? 0) < (values[b] ?? 0) ? -1 : 1), isMissing };
}

/** UTF-8 bytes are in the order of their code points. */
function compareEntries({ codes, pool }: TextVector, rowA: number, rowB: number): number {
  const { bytes } = pool;
  const endA = pool.start((codes[rowA] ?? 0) + 1);
  const endB = pool.start((codes[rowB] ?? 0) + 1);
  let a = pool.start(codes[rowA] ?? 0);
  let b = pool.start(codes[rowB] ?? 0);
  for (; a < endA && b < endB; a++, b++) if (bytes[a] !== bytes[b]) return (bytes[a] ?? 0) - (bytes[b] ?? 0);
  return endA - a - (endB - b);
}
