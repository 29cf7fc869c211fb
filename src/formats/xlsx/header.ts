// Finds the header of a sheet below its title.
import type { SheetRow } from './sheet.js';

/** The place of the header among the first rows that are not empty. It is the first of them, unless that is a title. */
export function findHeader(rows: readonly SheetRow[]): number {
  const cells = rows.flatMap((row) => row.cells);
  const widest = Math.max(...rows.map((row) => row.cells.length));
  const left = cells.reduce((least, { column }) => Math.min(least, column), Infinity);
  // pandas leaves the cell above its index empty.
  const widthOf = ({ cells }: SheetRow) => cells.length + (cells[0]?.column === left + 1 ? 1 : 0);
  const place = rows.findIndex(
    (row) => widthOf(row) >= widest || (widthOf(row) > 2 && widthOf(row) > widest / 2),
  );
  const [above, header] = [rows[place - 1], rows[place]];
  if (!above || !header) return 0;
  const isApart = header.number > above.number + 1;
  const hasLoneTitles = widest > 2 && rows.slice(0, place).every((row) => row.cells.length === 1);
  return isApart || hasLoneTitles || header.cells.every(({ isWords }) => isWords) ? place : 0;
}
