import { cellText } from '../frame/expression/cast.js';
import { zonedTypeName } from '../frame/expression/zones.js';
import type { Frame } from '../frame/frame.js';
import type { Gate } from '../gate/gate.js';
import { counted, shortened } from '../messages.js';
import { textTable } from './text-table.js';

const MAX_CELL_WIDTH = 40;

/** A table's first rows, under the names and types of its columns. */
export async function tableView(frame: Frame, rows: number, gate: Gate): Promise<string> {
  const total = await frame.count();
  const { columns, rowCount } = await frame.slice(0, rows).collect();
  const body = Array.from({ length: rowCount }, (_, row) =>
    columns.map(({ name, type, vector }) => {
      const cell = vector.get(row);
      return cell === null ? '' : shortened(gate.cell(name, cellText(cell, type)), MAX_CELL_WIDTH);
    }),
  );
  const groups = frame.groups.map(([name]) => gate.name(name)).join(', ');
  const title = `${frame.key}: ${counted(total, 'row')}, ${counted(columns.length, 'column')}${groups && `, grouped by ${groups}`}\n`;
  const rest = total > rowCount ? `… and ${counted(total - rowCount, 'more row')}\n` : '';
  return (
    title +
    textTable([columns.map(({ name }) => gate.name(name)), columns.map(zonedTypeName), ...body]) +
    rest
  );
}
