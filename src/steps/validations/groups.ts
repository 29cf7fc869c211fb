// `groupby` on a check of a whole table: a verdict for each group, and one for them all.
import { scalarOf } from '../../frame/expression/cast.js';
import {
  call,
  column,
  countWhere,
  type Expression,
  literal,
  secretLiteral,
  summary,
} from '../../frame/expression/tree.js';
import type { Cell } from '../../frame/expression/types.js';
import { type Frame, scratchName } from '../../frame/frame.js';
import type { Named } from '../../frame/lowering.js';
import { counted, grouped } from '../../messages.js';
import { inOneType } from './key-match.js';
import type { GroupVerdict, Verdict } from './rule.js';

interface Group extends Omit<GroupVerdict, 'verdict'> {
  readonly measured: readonly Cell[];
  /** True for the rows of the group, given an expression for each column of the key. */
  holds(keys: readonly Expression[]): Expression;
}

const IS_OURS = scratchName('is ours');

/** In the order of their keys. The rows with a missing key are a group too. */
export async function* groupsOf(
  frame: Frame,
  groupby: readonly string[],
  measures: readonly Expression[],
  size: Expression = summary('count'),
): AsyncIterable<Group> {
  const summaries = frame
    .groupBy(groupby)
    .aggregate([size, ...measures].map((measure, at) => [scratchName(`measure ${at}`), measure]))
    .sort(groupby.map((name) => ({ by: column(name) })));
  for await (const { columns, rowCount } of summaries.batches()) {
    for (let row = 0; row < rowCount; row++) {
      const cells = columns.map(({ vector }) => vector.get(row));
      const key = columns.slice(0, groupby.length).map((field, at) => ({ field, cell: cells[at] ?? null }));
      const [rows, ...measured] = cells.slice(groupby.length);
      yield {
        key: Object.fromEntries(key.map(({ field, cell }) => [field.name, scalarOf(cell, field.type)])),
        rows: Number(rows),
        measured,
        holds: (keys) =>
          call(
            'and',
            true,
            ...key.map(({ field, cell }, at) =>
              cell === null
                ? call('is_missing', keys[at] ?? null)
                : call('equal', keys[at] ?? null, secretLiteral(cell, field)),
            ),
          ),
      };
    }
  }
}

/** The groups that either table has. Each measures our rows and theirs. It throws at once for a wrong column. */
export function groupsOfBoth(ours: Frame, theirs: Frame, groupby: readonly string[]) {
  const pairs = groupby.map((name) => [name, inOneType(ours.field(name), theirs.field(name))] as const);
  const keysOf = (side: 0 | 1) => pairs.map(([name, pair]): Named<Expression> => [name, pair[side]]);
  const stacked = ours
    .select([...keysOf(0), [IS_OURS, literal(true)]])
    .concat([theirs.select([...keysOf(1), [IS_OURS, literal(false)]])]);
  const own = countWhere(column(IS_OURS));
  return {
    groups: groupsOf(stacked, groupby, [own, countWhere(call('not', column(IS_OURS)))], own),
    rowsOf: (group: Group) =>
      [
        ours.filter(group.holds(pairs.map(([, [key]]) => key))),
        theirs.filter(group.holds(pairs.map(([, [, key]]) => key))),
      ] as const,
  };
}

/** Passes if every group does. `judge` gives undefined to leave a group out. Those that pass are kept on request. */
export async function verdictOnGroups(
  groups: AsyncIterable<Group>,
  judge: (group: Group) => Verdict | undefined | Promise<Verdict | undefined>,
  keepsAll = false,
): Promise<Verdict> {
  const kept: GroupVerdict[] = [];
  let [count, failed] = [0, 0];
  for await (const group of groups) {
    const verdict = await judge(group);
    if (!verdict) continue;
    count++;
    if (!verdict.passed) failed++;
    if (!verdict.passed || keepsAll) kept.push({ key: group.key, rows: group.rows, verdict });
  }
  return {
    passed: failed === 0,
    message: `${grouped(failed)} of ${counted(count, 'group')} failed`,
    figures: { group_count: count, failed_groups: failed },
    groups: kept,
  };
}
