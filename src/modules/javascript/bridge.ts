// Between a Frame and an arquero table. Import this lazily: it loads arquero.

import type { ColumnTable } from 'arquero';
import { hasOwnOrder } from '../../frame/expression/categories.js';
import { column, over, summary } from '../../frame/expression/tree.js';
import type { Field } from '../../frame/expression/types.js';
import { warn } from '../../frame/expression/warnings.js';
import { type Frame, scratchName } from '../../frame/frame.js';
import { type Table, vectorNamed } from '../../frame/table/table.js';
import type { Vector } from '../../frame/table/vector.js';
import {
  groupColumn,
  regrouped,
  withGroupColumns,
} from '../../steps/transformations/arquero/group-columns.js';
import { batchesWithOrigins } from '../user-function.js';
import { ColumnView } from './column-view.js';
import { isArqueroTable } from './kinds.js';
import { fromResult } from './returned.js';
import { ViewTable } from './view-table.js';

export { fromResult };

const RANK = scratchName('rank');

function viewOf({ columns }: Table, origins?: Vector): ColumnTable {
  const source = { origins };
  return new ViewTable(
    Object.fromEntries(columns.map((column) => [column.name, new ColumnView(column, source)])),
    columns.map(({ name }) => name),
  );
}

/** All the rows, grouped as the frame is, and ordered if it is sorted, so that the same rows tie in rank. */
export async function toArquero(frame: Frame): Promise<ColumnTable> {
  const names = frame.groups.map(([name]) => name);
  const { table, origins } = await withGroupColumns(frame)
    .derive(frame.isSorted ? [[RANK, over([], summary('dense_rank'))]] : [])
    .collectWithOrigins();
  const view = viewOf(table, origins);
  const ranks = frame.isSorted && vectorNamed(table, RANK);
  return view.create({
    data: Object.fromEntries(Object.entries(view.data()).filter(([name]) => frame.has(name))),
    names: [...frame.names],
    ...(names.length > 0 && { groups: { ...view.groupby(names.map(groupColumn)).groups(), names } }),
    ...(ranks && { order: (a: number, b: number) => Number(ranks.get(a)) - Number(ranks.get(b)) }),
  });
}

/** A few rows at a time, with no groups. */
export async function* toArqueroBatches(frame: Frame): AsyncGenerator<ColumnTable> {
  for await (const { table, origins } of batchesWithOrigins(frame)) yield viewOf(table, origins);
}

/** The result on the engine of `like`, with its order and its groups. */
export function toFrame(
  result: ColumnTable | readonly unknown[],
  like: Frame,
  given?: ColumnTable,
  others?: readonly ColumnTable[],
): Frame {
  const frameOf = (rows: typeof result): Frame => {
    const { table, origins } = fromResult(rows, given, others);
    return like.from(table, origins);
  };
  if (!isArqueroTable(result)) return frameOf(result);
  if (result.isOrdered() && result.comparator() !== given?.comparator())
    like.fields.filter(hasOwnOrder).forEach(warnOfOrder);
  const added = { ...groupKeysOf(result), ...(result.isOrdered() && { [RANK]: ranksOf(result) }) };
  const frame = frameOf(
    result.unorder().create({
      data: { ...result.data(), ...added },
      names: [...result.columnNames(), ...Object.keys(added)],
    }),
  );
  const sorted = result.isOrdered() ? frame.sort([{ by: column(RANK) }]).drop([RANK]) : frame;
  return result.isGrouped() ? regrouped(sorted, result.groups().names) : sorted;
}

function warnOfOrder({ name }: Field): void {
  warn({
    message: `the function sorted a table, but gets column "${name}" without the order of its categories`,
    hint: 'to sort by that column, use an "orderby" or "sort_values" step',
  });
}

function groupKeysOf(table: ColumnTable): Record<string, unknown[]> {
  if (!table.isGrouped()) return {};
  const { names, get, rows, keys } = table.groups();
  return Object.fromEntries(
    names.map((name, index) => {
      const values = Array.from(rows, (row) => get[index]?.(row, table.data()));
      return [
        groupColumn(name),
        Array.from({ length: table.totalRows() }, (_, row) => values[keys[row] ?? 0]),
      ];
    }),
  );
}

/** A number for each row, which sorts and ties as the table's order does. */
function ranksOf(table: ColumnTable): Uint32Array {
  const [rows, compare, data] = [table.indices(), table.comparator(), table.data()];
  const ranks = new Uint32Array(table.totalRows());
  for (let index = 1, rank = 0; index < rows.length; index++) {
    const [before, row] = [rows[index - 1] ?? 0, rows[index] ?? 0];
    if (row < before || compare(before, row, data)) rank++;
    ranks[row] = rank;
  }
  return ranks;
}
