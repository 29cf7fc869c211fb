// Between a Frame and an arquero table. Import this lazily: it loads arquero.
import type { ColumnTable } from 'arquero';
import { type Frame, scratchName } from '../../frame/frame.js';
import type { Table } from '../../table/table.js';
import type { Vector } from '../../table/vector.js';
import { ColumnView } from './column-view.js';
import { groupColumn, regrouped, withGroupColumns } from './groups.js';
import { fromResult } from './returned.js';
import { ViewTable } from './view-table.js';

export { fromResult };

const ORIGIN = scratchName('origin');

function viewOf({ columns }: Table, origins?: Vector): ColumnTable {
  const source = { origins };
  return new ViewTable(
    Object.fromEntries(columns.map((column) => [column.name, new ColumnView(column, source)])),
    columns.map(({ name }) => name),
  );
}

/** All the rows, grouped as the frame is. */
export async function toArquero(frame: Frame): Promise<ColumnTable> {
  const names = frame.groups.map(([name]) => name);
  const { table, origins } = await withGroupColumns(frame).collectWithOrigins();
  const view = viewOf(table, origins);
  if (names.length === 0) return view;
  const groups = view.groupby(names.map(groupColumn)).groups();
  return view.create({ groups: { ...groups, names } }).select(frame.names.map((_, index) => index));
}

/** A few rows at a time, with no groups. A table with no rows is one empty batch. */
export async function* toArqueroBatches(frame: Frame): AsyncGenerator<ColumnTable> {
  let isEmpty = true;
  for await (const { columns, rowCount } of frame.derive([[ORIGIN, frame.origin]]).batches()) {
    if (rowCount === 0) continue;
    isEmpty = false;
    yield viewOf({ columns: columns.slice(0, -1), rowCount }, columns.at(-1)?.vector);
  }
  if (isEmpty) yield viewOf(await frame.collect());
}

/** The result on the engine of `like`, in its order and with its groups. */
export function toFrame(result: ColumnTable | readonly unknown[], like: Frame, given?: ColumnTable): Frame {
  if (!('isGrouped' in result) || !result.isGrouped()) {
    const { table, origins } = fromResult(result, given);
    return like.from(table, origins);
  }
  const { names, get, rows, keys } = result.groups();
  const keyColumns = names.map((name, index) => {
    const values = Array.from(rows, (row) => get[index]?.(row, result.data()));
    return [
      groupColumn(name),
      Array.from({ length: result.totalRows() }, (_, row) => values[keys[row] ?? 0]),
    ];
  });
  const keyed = result.create({
    data: { ...result.data(), ...Object.fromEntries(keyColumns) },
    names: [...result.columnNames(), ...names.map(groupColumn)],
  });
  const { table, origins } = fromResult(keyed, given);
  return regrouped(like.from(table, origins), names);
}
