import { aligned } from '../run/report/aligned.js';
import { printable } from './colours.js';

/** Lines up cells in columns, for a terminal. The first row is the heading. */
export function textTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) =>
    row.map((cell) => printable(cell).replaceAll('\n', '\\n').replaceAll('\t', '\\t')),
  );
  return aligned(cells)
    .map((line) => `${line}\n`)
    .join('');
}
