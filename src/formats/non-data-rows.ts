// Rows that people put around a table, and that would be read as data: a title, units, a second header, a total.
// A message never shows their cells, which may be a patient's.

import type { Problem } from '../errors.js';
import { MISSING_MARKERS } from '../frame/expression/convert.js';
import { secrets } from '../secrets.js';
import { isMapping, toList } from '../yaml/option.js';
import type { LoadOptions } from './shared-options.js';

export interface TextRow {
  /** From 1. */
  readonly line: number;
  /** The line after it, where a row may have several. */
  readonly nextLine?: number;
  readonly fields: readonly string[];
}

const TOTAL = /^(?:(?:grand |sub ?)?totals?|sum):?$/i;
const YEAR = /^(?:19|20)\d\d$/;

export const looksLikeValue = (field: string) => /^\s*[-+]?\d[\d.,:/ T-]*$/.test(field);
const isDate = (value: string) => /\d[/.-]\d+[/.-]\d/.test(value);

type HeaderOptions = Pick<LoadOptions, 'na_values'> & { readonly header?: unknown; readonly names?: unknown };

/** Call it before any message can quote the names: in a file with no header they are somebody's values. */
export function noteHeader(header: TextRow, rows: readonly TextRow[], options: HeaderOptions): void {
  if (!statesHeader(options))
    secrets.getStore()?.noteHeader(header.fields, looksLikeRow(header, rows, options));
}

/**
 * A warning if the header looks like a title or like data, or a row beside it looks like a header. `rows` are the first
 * rows of data, and `title` is the last row that was skipped above the header.
 */
export function headerWarning(
  { title, header, rows }: { title?: TextRow; header: TextRow; rows: readonly TextRow[] },
  file: string,
  options: HeaderOptions,
): Problem | undefined {
  const [first, ...others] = rows;
  if (!first) return undefined;
  const isStated = statesHeader(options);
  if (!isStated && title && isAboveNames(title, header)) {
    return {
      message: `the header of "${file}" seems to have two rows, and the names in the upper one are lost`,
      hint: `join them with ${twoRowHeader(title)}, or keep the lower one alone with "skiprows: ${header.line - 1}"`,
      position: { file, line: title.line },
    };
  }
  const below = isStated ? undefined : rowOfNames(header, rows);
  if (below && !isRightBelow(header, below)) {
    const hasTwoRows = isAboveNames(below, rows[rows.indexOf(below) + 1]);
    return {
      message: `the header of "${file}" looks like a title, and the names below it are read as data`,
      hint: `start at the names with ${hasTwoRows ? twoRowHeader(below) : `"skiprows: ${below.line - 1}"`}, or set "header" to confirm it`,
      position: { file, line: header.line },
    };
  }
  const { cellsAt, valueColumns } = columnsBelow(header, options);

  const words = valueColumns(others).flatMap((column) => cellsAt([first], column));
  const isAlone = words.length === first.fields.filter((field) => field.trim() !== '').length;
  // One word among other cells, or the same word throughout, is more likely an unparsed value such as "unknown".
  const areLabels =
    isAlone || new Set(words).size > 1 || first.fields.every((field) => /^\s*[-=]+\s*$/.test(field));
  if (below || (words.length > 0 && areLabels && !words.some((word) => /^[^\p{L}\d]*\d/u.test(word)))) {
    const mayJoin = isRightBelow(header, first) && !Array.isArray(options.header);
    const above = Array.from({ length: header.line - 1 }, (_, line) => line);
    return {
      message: `the row below the header of "${file}" looks like units or a second header, and is read as data`,
      hint: `leave it out with "skiprows: [${[...above, first.line - 1].join(', ')}]", ${mayJoin ? `join it to the header with ${twoRowHeader(header)}, ` : ''}or take it for the header with "skiprows: ${first.line - 1}"`,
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
  if (isStated || !looksLikeRow(header, rows, options)) return undefined;
  return {
    message: `the header of "${file}" looks like a row of data`,
    hint: 'if the file has no header, set "header: null" and "names"; else set "header: 0" to confirm it',
    position: { file, line: header.line },
  };
}

function statesHeader({ header, names }: HeaderOptions): boolean {
  return (header !== undefined && header !== 'infer') || names !== undefined;
}

function columnsBelow(header: TextRow, { na_values }: HeaderOptions) {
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
  return { cellsAt, valueColumns };
}

function looksLikeRow(header: TextRow, rows: readonly TextRow[], options: HeaderOptions): boolean {
  const { cellsAt, valueColumns } = columnsBelow(header, options);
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
  return fitColumns && !isCount && !names.every((name) => name === '0' || YEAR.test(name));
}

/** The row of names, if the header has fewer cells than it and looks like a title above it. */
function rowOfNames(header: TextRow, rows: readonly TextRow[]): TextRow | undefined {
  const isLabelled = (row: TextRow) => filledCells(row)[0]?.endsWith(':') === true;
  let above = header;
  const most = isLabelled(header) ? 1 : filledCells(header).length;
  for (const [index, row] of rows.entries()) {
    const { length } = filledCells(row);
    if (length > most && !isLabelled(row)) {
      if (!isNames(row)) return undefined;
      const hasValuesBelow = row.fields.some((field, column) => {
        const below = rows.slice(index + 1).flatMap(({ fields }) => fields[column]?.trim() || []);
        return field.trim() !== '' && below.filter(looksLikeValue).length * 2 > below.length;
      });
      const isSetApart = !isRightBelow(above, row) && length > most + 1;
      if (hasValuesBelow || isSetApart || isAboveNames(row, rows[index + 1])) return row;
      return undefined;
    }
    // A row of data, since titles hold text.
    if (length === most && length > 1 && !isLabelled(row) && !isNames(row)) return undefined;
    above = row;
  }
  return undefined;
}

function isNames(row: TextRow): boolean {
  return filledCells(row).every((cell) => !looksLikeValue(cell) || YEAR.test(cell));
}

function isRightBelow(upper: TextRow, lower: TextRow): boolean {
  return lower.line === (upper.nextLine ?? upper.line + 1);
}

/** Whether the two rows look like one header: each names a column that the other leaves blank. */
function isAboveNames(upper: TextRow, lower: TextRow | undefined): boolean {
  if (!lower || !isRightBelow(upper, lower) || !isNames(lower) || filledCells(upper).length < 2) return false;
  const fillsBlank = (row: TextRow, other: TextRow) =>
    row.fields.some((field, column) => field.trim() !== '' && !other.fields[column]?.trim());
  return fillsBlank(upper, lower) && fillsBlank(lower, upper);
}

const twoRowHeader = ({ line }: TextRow) =>
  `${line > 1 ? `"skiprows: ${line - 1}" and ` : ''}"header: [0, 1]"`;

export function filledCells({ fields }: TextRow): string[] {
  return fields.map((field) => field.trim()).filter(Boolean);
}

export function isTotal(fields: readonly string[]): boolean {
  return TOTAL.test(fields.find((field) => field.trim() !== '')?.trim() ?? '');
}
