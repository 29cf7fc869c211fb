import { runError } from '../../errors.js';
import type { ColumnType } from '../../expression/types.js';
import type { RelationOf } from '../../frame/relation.js';
import { counted } from '../../phrases.js';
import { concatVectors } from '../../table/builder.js';
import { rowRange, type Vector } from '../../table/vector.js';
import { groupRows, rowsByGroup } from './grouping.js';

export interface JoinKey {
  readonly type: ColumnType;
  readonly left: Vector;
  readonly right: Vector;
}

const MAX_ROWS = 2 ** 29;

/** The left and right row of each result row; -1 where there is none. */
export function joinRows(
  { type, missingMatches }: RelationOf<'join'>,
  keys: readonly JoinKey[],
  leftCount: number,
  rightCount: number,
): { left: Int32Array; right: Int32Array } {
  const stacked = keys.map((key) => concatVectors(key.type, [key.right, key.left]));
  const { ids, count } = groupRows(stacked, rightCount + leftCount);
  // Right rows with a missing key move to a group that no left row is in.
  for (const key of missingMatches ? [] : keys) {
    for (let row = 0; row < rightCount; row++) if (key.right.get(row) === null) ids[row] = count;
  }
  const { rows: rightRows, starts } = rowsByGroup({ ids: ids.subarray(0, rightCount), count: count + 1 });
  const groupOf = (leftRow: number): number => ids[rightCount + leftRow] ?? 0;
  const matchesOf = (leftRow: number): number =>
    (starts[groupOf(leftRow) + 1] ?? 0) - (starts[groupOf(leftRow)] ?? 0);

  if (type === 'semi' || type === 'anti') {
    return {
      left: rowRange(0, leftCount).filter((row) => matchesOf(row) > 0 === (type === 'semi')),
      right: new Int32Array(),
    };
  }

  const leastPerLeftRow = type === 'left' || type === 'full' ? 1 : 0;
  const matched = new Uint8Array(count + 1);
  let size = 0;
  for (let row = 0; row < leftCount; row++) {
    size += Math.max(leastPerLeftRow, matchesOf(row));
    matched[groupOf(row)] = 1;
  }
  const unmatched = rowRange(0, type === 'right' || type === 'full' ? rightCount : 0).filter(
    (row) => !matched[ids[row] ?? 0],
  );
  if (size > MAX_ROWS) {
    throw runError(`the join would give ${counted(size, 'row')}, which do not fit in memory`, {
      hint: 'check that its keys are unique in one of the tables, or set "engine: duckdb" on the stage',
    });
  }

  const left = new Int32Array(size + unmatched.length).fill(-1);
  const right = new Int32Array(left.length).fill(-1);
  for (let row = 0, at = 0; row < leftCount; row++) {
    const start = starts[groupOf(row)] ?? 0;
    const matches = matchesOf(row);
    for (let nth = 0; nth < Math.max(leastPerLeftRow, matches); nth++, at++) {
      left[at] = row;
      if (matches > 0) right[at] = rightRows[start + nth] ?? -1;
    }
  }
  right.set(unmatched, size);
  return { left, right };
}
