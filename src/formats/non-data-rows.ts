// Rows that people put around a table, and that would be read as data: units, a second header, a total, a note.
// A message never shows their cells, which may be a patient's.
import type { Problem } from '../errors.js';
import { MISSING_MARKERS } from '../frame/expression/convert.js';
import { isMapping, toList } from '../yaml/option.js';
import type { LoadOptions } from './shared-options.js';

export interface TextRow {
  /** From 1. */
  readonly line: number;
  readonly fields: readonly string[];
}

const TOTAL = /^(?:(?:grand |sub ?)?totals?|sum):?$/i;
const NOTE = /^(?:(?:source|notes?)\s*:|\(\d+ rows? affected\))/i;
const YEAR = /^(?:19|20)\d\d$/;

export const looksLikeValue = (field: string) => /^\s*[-+]?\d[\d.,:/ T-]*$/.test(field);
const isDate = (value: string) => /\d[/.-]\d+[/.-]\d/.test(value);

/** A warning if the header looks like data, or the row below it does not. `rows` are the first rows of data. */
export function headerWarning(
  header: TextRow,
  rows: readonly TextRow[],
  file: string,
  options: LoadOptions & { readonly header?: unknown; readonly names?: unknown },
): Problem | undefined {
  const [first, ...others] = rows;
  if (!first) return undefined;
  const { na_values } = options;
  const missing = new Set([
    '',
    ...MISSING_MARKERS,
    ...(isMapping(na_values) ? Object.values(na_values).flat() : toList(na_values)).map(String),
  ]);
  const cellsAt = (among: readonly TextRow[], column: number) =>
    among.map(({ fields }) => fields[column]?.trim() ?? '').filter((cell) => !missing.has(cell));
  const valueColumns = (among: readonly TextRow[]) =>
    [...header.fields.keys()].filter((column) => {
      const cells = cellsAt(among, column);
      return cells.length > 0 && cells.every(looksLikeValue);
    });

  const words = valueColumns(others).flatMap((column) => cellsAt([first], column));
  const isAlone = words.length === first.fields.filter((field) => field.trim() !== '').length;
  // One word among other cells, or the same word throughout, is more likely an unparsed value such as "unknown".
  const areLabels =
    isAlone || new Set(words).size > 1 || first.fields.every((field) => /^\s*[-=]+\s*$/.test(field));
  if (words.length > 0 && areLabels && !words.some((word) => /^[^\p{L}\d]*\d/u.test(word))) {
    const above = Array.from({ length: header.line - 1 }, (_, line) => line);
    return {
      message: `the row below the header of "${file}" looks like units or a second header, and is read as data`,
      hint: `leave it out with "skiprows: [${[...above, first.line - 1].join(', ')}]", or take it for the header with "skiprows: ${first.line - 1}"`,
      position: { file, line: first.line },
    };
  }
  if (isTotal(first.fields) && !others.some(({ fields }) => isTotal(fields))) {
    return {
      message: `the first row of "${file}" looks like a total, and is read as data`,
      hint: 'leave it out with "skiprows", or with a filter step',
      position: { file, line: first.line },
    };
  }
  if (options.header !== undefined || options.names) return undefined;
  const pairs = valueColumns(rows).map((column) => [
    header.fields[column]?.trim() ?? '',
    cellsAt(rows, column)[0] ?? '',
  ]);
  const names = pairs.map(([name = '']) => name);
  const fitColumns = pairs.every(
    ([name = '', cell = '']) => looksLikeValue(name) && isDate(name) === isDate(cell),
  );
  // Years and consecutive numbers (0, 1, 2) are likely column names.
  const isCount = names.length > 1 && names.every((name, at) => Number(name) === Number(names[0]) + at);
  if (!fitColumns || isCount || names.every((name) => name === '0' || YEAR.test(name))) return undefined;
  return {
    message: `the header of "${file}" looks like a row of data`,
    hint: 'if the file has no header, set "header: null" and "names"; else set "header: 0" to confirm it',
    position: { file, line: header.line },
  };
}

/** A warning if the last row looks like a total or a note. `place` is a file's name in quotes, or a sheet. */
export function lastRowWarning(fields: readonly string[], place: string): Problem | undefined {
  const cells = fields.map((field) => field.trim()).filter(Boolean);
  const isNote = cells.length === 1 && NOTE.test(cells[0] ?? '');
  if (!isNote && !isTotal(cells)) return undefined;
  return {
    message: `the last row of ${place} looks like a ${isNote ? 'note' : 'total'}, and is read as data`,
    hint: 'leave it out with "skipfooter: 1"',
  };
}

function isTotal(fields: readonly string[]): boolean {
  return TOTAL.test(fields.find((field) => field.trim() !== '')?.trim() ?? '');
}
