// A total or notes below a table, which would be read as data.
import type { Problem } from '../errors.js';
import { filledCells, isTotal, type TextRow } from './non-data-rows.js';

/** How a note starts: with a label, a footnote's mark, or as SQL Server counts its rows. */
const NOTE =
  /^(?:(?:(?:data )?sources?|(?:foot)?notes?|key)\s*(?:\d*\s*:|$)|\(\d+ rows? affected\)|copyright\b|(?:\d\d?[.)]|[[(](?:note )?\w\w?[\])])\s+\S+\s+\S|\*+\s*\p{L})/iu;

const wordCount = (text: string) => text.trim().split(/\s+/).length;
const firstColumn = ({ fields }: TextRow) => fields.findIndex((field) => field.trim() !== '');

/**
 * A warning if the table ends in a total or in notes. `rows` are its last rows that are not empty, and `skipfooter`
 * counts back from `lastLine`. `place` is a file's name in quotes, or a sheet.
 */
export function footerWarning(
  rows: readonly TextRow[],
  lastLine: number,
  place: string,
): (Problem & { readonly line: number }) | undefined {
  const notes = startOfNotes(rows);
  const hasTotal = isTotal(rows[notes - 1]?.fields ?? []);
  const footer = rows.slice(hasTotal ? notes - 1 : notes);
  const line = footer[0]?.line;
  if (line === undefined) return undefined;
  const [subject, hint] =
    footer.length === 1
      ? [`row of ${place} looks like a ${hasTotal ? 'total' : 'note'}, and is`, 'leave it out']
      : [
          `${footer.length} rows of ${place} look like ${hasTotal ? 'a total and notes' : 'notes'}, and are`,
          'leave them out',
        ];
  return {
    message: `the last ${subject} read as data`,
    hint: `${hint} with "skipfooter: ${lastLine - line + 1}"`,
    line,
  };
}

/** The index of the first note, or the number of rows if there is none. */
function startOfNotes(rows: readonly TextRow[]): number {
  const width = Math.max(0, ...rows.map((row) => filledCells(row).length));
  const mayBeNote = (row: TextRow) => {
    const [first = '', second, ...others] = filledCells(row);
    if (second === undefined) return width > 1 || NOTE.test(first);
    // A label or a mark may have a cell of its own.
    const isMarked = /:$|^(?:\*+|\[\w+\]|\d\d?\.?)$/.test(first) && wordCount(second) > 2;
    return others.length + 2 < width && (NOTE.test(first) || isMarked);
  };
  const end = rows.findLastIndex((row) => !mayBeNote(row)) + 1;
  const body = rows.slice(0, end);
  const followsGap = (index: number) => {
    const [above, row] = [rows[index - 1], rows[index]];
    return above !== undefined && row !== undefined && row.line > (above.nextLine ?? above.line + 1);
  };
  const gapsAreUsual = end > 1 && followsGap(end - 1);
  // A row of data may have one value too, so the first note must stand out from the rows above it.
  const start = rows.findIndex((row, index) => {
    if (index < end) return false;
    const cells = filledCells(row);
    const column = firstColumn(row);
    const above = body.map(({ fields }) => fields[column]?.trim() ?? '');
    if (NOTE.test(cells[0] ?? '')) return above.filter((cell) => NOTE.test(cell)).length * 2 <= above.length;
    if (!cells.some((cell) => /\p{L}{2}/u.test(cell))) return false;
    const isSentence =
      cells.length === 1 && wordCount(cells[0] ?? '') > 3 * Math.max(1, ...above.map(wordCount));
    return isSentence || (followsGap(index) && !gapsAreUsual);
  });
  return start < 0 ? rows.length : start;
}
