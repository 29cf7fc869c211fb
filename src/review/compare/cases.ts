// The first rows that differ, with their values as they may be shown.
import { cellText, scalarOf } from '../../frame/expression/cast.js';
import type { Cell, ColumnType } from '../../frame/expression/types.js';
import type { Frame } from '../../frame/frame.js';
import { type Table, vectorNamed } from '../../frame/table/table.js';
import type { Gate } from '../../gate/gate.js';
import type { Scalar } from '../../yaml/option.js';
import { type Differences, rowNumber, type SharedColumn } from './match-rows.js';
import type { ChangedCase, NamedValue, RowCase, Side } from './table-diff.js';

export function gatedValue(gate: Gate, column: string, cell: Cell, type: ColumnType): Scalar {
  if (cell === null) return null;
  const text = cellText(cell, type);
  const shown = gate.cell(column, text);
  return shown === text ? scalarOf(cell, type) : shown;
}

export async function rowCases(
  frame: Frame,
  side: Side,
  columns: readonly SharedColumn[],
  gate: Gate,
): Promise<RowCase[]> {
  return rowsOf(await frame.collect(), gate).map((row) => ({
    row: row.number(side),
    values: row.values(columns, side),
  }));
}

export async function changedCases(
  { pairs, flags }: NonNullable<Differences['changed']>,
  key: readonly SharedColumn[],
  gate: Gate,
): Promise<ChangedCase[]> {
  return rowsOf(await pairs.collect(), gate).map((row) => ({
    row: { before: row.number('before'), after: row.number('after') },
    key: row.values(key, 'after'),
    values: [...flags]
      .filter(([, flag]) => row.cell(flag))
      .map(([shared]) => ({
        column: gate.name(shared.name),
        before: row.value(shared, 'before'),
        after: row.value(shared, 'after'),
      })),
  }));
}

function rowsOf(table: Table, gate: Gate) {
  return Array.from({ length: table.rowCount }, (_, row) => {
    const cell = (name: string) => vectorNamed(table, name).get(row);
    const value = ({ name, fields }: SharedColumn, side: Side) =>
      gatedValue(gate, name, cell(fields[side].name), fields[side].type);
    return {
      cell,
      value,
      number: (side: Side) => Number(cell(rowNumber(side))),
      values: (columns: readonly SharedColumn[], side: Side): NamedValue[] =>
        columns.map((shared) => ({ column: gate.name(shared.name), value: value(shared, side) })),
    };
  });
}
