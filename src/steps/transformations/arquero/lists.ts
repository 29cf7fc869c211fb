// What spread and unroll share: columns of lists.
import { configurationError } from '../../../errors.js';
import { script } from '../../../frame/expression/syntax/operators.js';
import { call, column, type Expression } from '../../../frame/expression/tree.js';
import { typeName } from '../../../frame/expression/types.js';
import { type Frame, scratchName } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { selectsNothing } from '../../selection.js';

export const LISTS_NEED_MEMORY = 'it takes lists apart';

/** The working column that holds the lists of a value. */
export const listColumn = (name: string): string => scratchName(`list ${name}`);
export const itemOf = (name: string, index: number): Expression =>
  call('script', '.', column(listColumn(name)), index);
export const lengthOf = (name: string): Expression => script('length', 'integer', [column(listColumn(name))]);

export function withLists(frame: Frame, values: readonly Named<Expression>[]): Frame {
  return checkedLists(frame.derive(values.map(([name, value]) => [listColumn(name), value])), values);
}

/** Call it again once the frame is materialised: only the rows tell the type of some expressions. */
export function checkedLists(frame: Frame, values: readonly Named<Expression>[]): Frame {
  if (values.length === 0) throw selectsNothing('values', frame);
  for (const [name] of values) {
    const { type } = frame.field(listColumn(name));
    if (type === 'list' || type === 'empty' || type === 'unknown') continue;
    throw configurationError(`expected lists, but "${name}" is ${typeName(type)}`, {
      mention: name,
      hint: `to split text, write values: {${name}: "d => op.split(d.${name}, ';')"}`,
    });
  }
  return frame;
}
