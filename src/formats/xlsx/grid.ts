// The size of a sheet, and the letters of its columns.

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

export function columnLetters(column: number): string {
  return (
    (column < 26 ? '' : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(A + (column % 26))
  );
}
