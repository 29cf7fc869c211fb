// Reads what a validation returns.
import { runError } from '../errors.js';
import { counted } from '../messages.js';
import { isArqueroTable, kindOf } from './javascript/kinds.js';

const HINT =
  'return true or false, or an array with one for each row; text in the array fails its row, as the reason';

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
