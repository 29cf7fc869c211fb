// Finds the header of a sheet below its title.
import type { SheetRow } from './sheet.js';

/** The index of the header among the first rows that are not empty. It is the first of them, unless that is a title. */
export function findHeader(rows: readonly SheetRow[]): number {
  const cells = rows.flatMap((row) => row.cells);
  const widest = Math.max(...rows.map((row) => row.cells.length));
  const left = cells.reduce((least, { column }) => Math.min(least, column), Infinity);
  // pandas leaves the cell above its index empty.
  const widthOf = ({ cells }: SheetRow) => cells.length + (cells[0]?.column === left + 1 ? 1 : 0);
  const index = rows.findIndex(
    (row) => widthOf(row) >= widest || (widthOf(row) > 2 && widthOf(row) > widest / 2),
  );
  const [above, header] = [rows[index - 1], rows[index]];
  if (!above || !header) return 0;
  const followsGap = header.number > above.number + 1;
  const hasLoneTitles = widest > 2 && rows.slice(0, index).every((row) => row.cells.length === 1);
  return followsGap || hasLoneTitles || header.cells.every(({ isText }) => isText) ? index : 0;
}
