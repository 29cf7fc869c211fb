import { runError } from '../../errors.js';
import type { ColumnType } from '../../frame/expression/types.js';
import type { RelationOf } from '../../frame/relation.js';
import { concatVectors } from '../../frame/table/builder.js';
import { isMemoryShort } from '../../frame/table/memory.js';
import { NumberVector, presenceIn, rowsWhere, takeCodes, type Vector } from '../../frame/table/vector.js';
import { counted } from '../../messages.js';
import { asCodes, groupRows, rowsByGroup } from './grouping.js';

interface JoinKey {
  readonly type: ColumnType;
  readonly left: Vector;
  readonly right: Vector;
}

const MAX_ROWS = 2 ** 29;

/** Rows match if they have the same id, which is below `count`. */
interface KeyIds {
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly count: number;
}

function idsOfKeys(
  keys: readonly JoinKey[],
  missingMatches: boolean,
  leftCount: number,
  rightCount: number,
): KeyIds {
  const stacked = keys.map((key) => concatVectors(key.type, [key.right, key.left]));
  const { ids, count } = groupRows(stacked, rightCount + leftCount);
  // Right rows with a missing key move to a group that no left row is in.
  for (const key of missingMatches ? [] : keys) {
    const isPresent = presenceIn(key.right);
    for (let row = 0; row < rightCount; row++) if (!isPresent(row)) ids[row] = count;
  }
  return { left: ids.subarray(rightCount), right: ids.subarray(0, rightCount), count: count + 1 };
}

/** Whole numbers that lie close together, as a lookup table's keys do, are their own ids. */
function idsOfSerialKeys([key, ...others]: readonly JoinKey[]): KeyIds | undefined {
  if (others.length > 0 || !(key?.left instanceof NumberVector && key.right instanceof NumberVector))
    return undefined;
  const right = asCodes(key.right.values);
  if (!right || right.codes.includes(-1)) return undefined;
  const { least, range } = right;
  const { values } = key.left;
  const left = new Int32Array(values.length);
  for (let row = 0; row < left.length; row++) {
    const value = values[row] ?? Number.NaN;
    const code = (value - least) | 0;
    left[row] = code >= 0 && code < range && code + least === value ? code : range;
  }
  return { left, right: right.codes, count: range + 1 };
}

/** The one right row of each left row, in place of `left`, unless some key is in several right rows. */
function onlyMatches({ left, right, count }: KeyIds): Int32Array | undefined {
  const rowOfId = new Int32Array(count).fill(-1);
  for (let row = 0; row < right.length; row++) {
    const id = right[row] ?? 0;
    if (rowOfId[id] !== -1) return undefined;
    rowOfId[id] = row;
  }
  return takeCodes(rowOfId, left, left);
}

/** The left and right row of each result row; -1 where there is none. No `left` means each left row once. */
export function joinRows(
  { type, missingMatches }: Pick<RelationOf<'join'>, 'type' | 'missingMatches'>,
  keys: readonly JoinKey[],
  leftCount: number,
  rightCount: number,
): { left?: Int32Array; right: Int32Array } {
  const ids = idsOfSerialKeys(keys) ?? idsOfKeys(keys, Boolean(missingMatches), leftCount, rightCount);
  const only = type === 'left' || type === 'inner' ? onlyMatches(ids) : undefined;
  if (only && (type === 'left' || !only.includes(-1))) return { right: only };
  if (only) {
    const left = rowsWhere(leftCount, (row) => only[row] !== -1);
    return { left, right: takeCodes(only, left, new Int32Array(left.length)) };
  }
  const { count } = ids;
  const { rows: rightRows, starts } = rowsByGroup({ ids: ids.right, count });
  const groupOf = (leftRow: number): number => ids.left[leftRow] ?? 0;
  const matchesOf = (leftRow: number): number =>
    (starts[groupOf(leftRow) + 1] ?? 0) - (starts[groupOf(leftRow)] ?? 0);

  if (type === 'semi' || type === 'anti') {
    return {
      left: rowsWhere(leftCount, (row) => matchesOf(row) > 0 === (type === 'semi')),
      right: new Int32Array(),
    };
  }

  const leastPerLeftRow = type === 'left' || type === 'full' ? 1 : 0;
  const matched = new Uint8Array(count);
  let size = 0;
  for (let row = 0; row < leftCount; row++) {
    size += Math.max(leastPerLeftRow, matchesOf(row));
    matched[groupOf(row)] = 1;
  }
  const unmatched = rowsWhere(
    type === 'right' || type === 'full' ? rightCount : 0,
    (row) => !matched[ids.right[row] ?? 0],
  );
  if (
    size > MAX_ROWS ||
    (size > leftCount + rightCount && isMemoryShort(2 * size * Int32Array.BYTES_PER_ELEMENT))
  ) {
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
