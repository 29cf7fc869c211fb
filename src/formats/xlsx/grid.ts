// The size of a sheet, and the letters of its columns.
import { configurationError } from '../../errors.js';

export const MAX_SHEET_ROWS = 1_048_576;
export const MAX_SHEET_COLUMNS = 16_384;
export const MAX_CELL_LENGTH = 32_767;

const A = 0x41;

/** `A1` is in column 0. */
export function columnNumber(reference: string): number {
  let number = 0;
  for (let i = 0; reference.charCodeAt(i) >= A; i++) number = number * 26 + (reference.charCodeAt(i) & 31);
  return number - 1;
}

/** The columns that `usecols` names by letters, as in `A,C:E`, in the order of the sheet. */
export function columnsLettered(letters: string): number[] {
  const columns = letters.split(',').flatMap((range) => {
    const [, from, to = from] = /^\s*([a-z]{1,3})\s*(?::\s*([a-z]{1,3})\s*)?$/i.exec(range) ?? [];
    const [first, last] = [columnNumber(from ?? ''), columnNumber(to ?? '')];
    if (from && first <= last) return Array.from({ length: last - first + 1 }, (_, at) => first + at);
    throw configurationError(`"usecols" has "${range}", which is no column letter or range of them`, {
      hint: 'write letters as in "A,C:E", and names in a list: [ward, cost]',
      at: ['usecols'],
    });
  });
  return [...new Set(columns)].sort((a, b) => a - b);
}

export function columnLetters(column: number): string {
  return (
    (column < 26 ? '' : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(A + (column % 26))
  );
}
