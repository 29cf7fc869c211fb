// Calls a validation with arquero tables, and reads what it returns.

import { runError } from '../../errors.js';
import type { Frame } from '../../frame/frame.js';
import { counted } from '../../messages.js';
import type { Subject } from '../../steps/validations/subject.js';
import type { Mapping } from '../../yaml/mapping.js';
import type { UserFunction } from '../user-function.js';
import { loadBridge } from './function.js';
import { isArqueroTable, kindOf } from './kinds.js';

const HINT =
  'return true or false, or an array with one for each row; text in the array fails its row, as the reason';

/** What the function returns for the frame, or for each batch of it. */
export async function* callValidation(
  fn: UserFunction,
  frame: Frame,
  inBatches: boolean,
  newOptions: () => Mapping,
): AsyncGenerator<[returned: unknown, rowCount: number]> {
  const { toArquero, toArqueroBatches } = await loadBridge();
  for await (const table of inBatches ? toArqueroBatches(frame) : [toArquero(frame)])
    yield [await fn.call(table, newOptions()), table.numRows()];
}

export async function callWithAll(
  fn: UserFunction,
  { selectedKeys, table }: Subject,
  options: Mapping,
): Promise<unknown> {
  const { toArquero } = await loadBridge();
  const tables = [];
  for (const key of selectedKeys) tables.push([key, await toArquero(table(key))]);
  return fn.call(Object.fromEntries(tables), options);
}

/** Calls `fail` for each row whose value is a reason, or is not `expected`. */
export function readRowVerdicts(
  returned: unknown,
  { name, rowCount, expected }: { name: string; rowCount: number; expected: boolean },
  fail: (row: number, reason?: string) => void,
): void {
  if (!isSequence(returned)) {
    throw runError(`${name} returned ${kindOf(returned)}`, {
      hint: isArqueroTable(returned) ? 'return its column of booleans, with .array("name")' : HINT,
    });
  }
  if (returned.length !== rowCount) {
    throw runError(`${name} returned ${counted(returned.length, 'value')} for ${counted(rowCount, 'row')}`, {
      hint: HINT,
    });
  }
  for (let row = 0; row < rowCount; row++) {
    const value = returned.at(row);
    if (value === expected) continue;
    if (typeof value === 'boolean') fail(row);
    else if (typeof value === 'string' && value !== '') fail(row, value);
    else
      throw runError(`${name} returned ${value === '' ? 'empty text' : kindOf(value)} for a row`, {
        hint: HINT,
      });
  }
}

/** An array, or a column of a table. */
function isSequence(value: unknown): value is { length: number; at(row: number): unknown } {
  return typeof value === 'object' && value !== null && 'length' in value && 'at' in value;
}
