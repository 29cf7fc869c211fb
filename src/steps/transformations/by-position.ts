// For steps that work out in memory what becomes of each row. The table itself stays in its engine.
import { column } from '../../frame/expression/tree.js';
import { type Frame, position, scratchName } from '../../frame/frame.js';
import { columnOf, tableOf } from '../../frame/table/table.js';

const ROW = scratchName('row');
const VALUE = scratchName('value');

/** The rows at these positions, in this order. */
export function takeRows(frame: Frame, rows: readonly number[]): Frame {
  return joined(frame, rows, [...rows.keys()])
    .sort([{ by: column(VALUE) }])
    .select(frame.names)
    .forgetSort();
}

/** Sets a column to these integers, one for each row. */
export function withIntegers(frame: Frame, name: string, values: readonly number[]): Frame {
  return joined(frame, [...values.keys()], values)
    .derive([[name, column(VALUE)]])
    .drop([ROW, VALUE]);
}

function joined(frame: Frame, rows: readonly number[], values: readonly number[]): Frame {
  const table = tableOf([
    columnOf({ name: ROW, type: 'integer' }, rows),
    columnOf({ name: VALUE, type: 'integer' }, values),
  ]);
  return frame
    .derive([[ROW, position]])
    .join(frame.from(table), { type: 'inner', on: [[column(ROW), column(ROW)]] }, [VALUE]);
}
