import { CellWriters } from '../../../formats/csv/cell-writers.js';
import { csvWriteOptions, unescaped } from '../../../formats/csv/options.js';
import type { DataFile } from '../../../formats/format.js';
import type { ColumnType, Field } from '../../../frame/expression/types.js';
import { checkOptions } from '../../../yaml/check-options.js';
import { openObject } from '../../../yaml/option.js';
import { isOpaque, NotSql } from '../dialect.js';
import { columnIn, type Query, type Source, selectInOrder } from '../query.js';
import type { SqlFrames } from './sql-frames.js';

const writeOptions = openObject(csvWriteOptions);
const UNMATCHED = [
  'date_format',
  'float_format',
  'decimal',
  'escape_formulas',
  'quoting',
  'lineterminator',
] as const;

/** The header, and a SELECT of the lines that our own writer would write, in order. Throws `NotSql` where it cannot. */
export function csvLines(
  frames: SqlFrames,
  file: DataFile,
  query: Query,
  fields: readonly Field[],
): { prefix: string; source: Source; select: string } {
  const { prefix, line } = csvLine(frames, file, query, fields);
  // Values are smaller than their text, so they are sorted first.
  const columns = new Set(fields.map(({ name }) => columnIn(query, name)));
  const sorted = frames.session.define(selectInOrder(query, [...columns]), query.source);
  return { prefix, source: sorted, select: `SELECT ${line} FROM ${sorted.name}` };
}

/** As `csvLines`, with the SQL for one row's line. */
export function csvLine(
  frames: SqlFrames,
  file: DataFile,
  query: Query,
  fields: readonly Field[],
): { prefix: string; line: string } {
  const { session, spellings, unquotedColumns } = frames;
  const text = (value: string) => session.dialect.literal(value, 'string');
  const options = checkOptions(writeOptions, file.options);
  const { header = true } = options;
  const sep = unescaped(options.sep ?? (file.format === 'tsv' ? '\t' : ','));
  const missing = String(options.na_rep ?? '');
  const unmatched = UNMATCHED.find((option) => options[option]);
  if (unmatched) throw new NotSql(`it has the option "${unmatched}"`);
  if (fields.some(({ type }) => isOpaque(type))) throw new NotSql('it has lists or structs');
  if (
    !/^[,;|\t]$/.test(sep) ||
    !/^[\w#/.-]*$/.test(missing) ||
    typeof header !== 'boolean' ||
    fields.length < 2
  )
    throw new NotSql('its layout is unusual');

  const cells = new CellWriters(options, sep, fields.length);
  const bom = options.bom || options.encoding === 'utf-8-sig' ? '\ufeff' : '';
  const prefix = bom + (header ? `${fields.map(({ name }) => cells.name(name)).join(sep)}\n` : '');
  const columns = fields.map(({ name, type }) => ({ column: columnIn(query, name), type }));
  const [first, ...rest] = columns.map(({ column, type }) => {
    const written = type === 'string' ? quoted(column, text(sep)) : spellings.csvText(column, type);
    const value = unquotedColumns.has(column) ? column : written;
    return missing ? `coalesce(${value}, ${text(missing)})` : value;
  });
  const inQuotes = spellings.concat([`'"'`, `${first}`, `'"'`]);
  const start = `CASE WHEN ${looksEmpty(frames, columns, text(sep), missing)} THEN ${inQuotes} ELSE ${first} END`;
  const line = spellings.concat([start, ...rest.flatMap((value) => [text(sep), value])]);
  return { prefix, line };
}

/** `sep` is a literal, here and below. */
function quoted(column: string, sep: string): string {
  const needsQuotes = [sep, 'chr(10)', 'chr(13)']
    .map((character) => `contains(${column}, ${character})`)
    .join(' OR ');
  const escaped = `WHEN contains(${column}, '"') THEN concat('"', replace(${column}, '"', '""'), '"')`;
  return `CASE ${escaped} WHEN ${needsQuotes} THEN concat('"', ${column}, '"') ELSE ${column} END`;
}

/** Readers skip such a row, unless it starts with a quote. */
function looksEmpty(
  { spellings }: SqlFrames,
  columns: readonly { column: string; type: ColumnType }[],
  sep: string,
  missing: string,
): string {
  const textLast = columns.toSorted((a, b) => Number(a.type === 'string') - Number(b.type === 'string'));
  const tests = textLast.map(({ column, type }) => {
    if (type !== 'string') return missing ? 'false' : `${column} IS NULL`;
    const isBlank = spellings.matches(column, '[\\x00-\\x09\\x0b\\x0c\\x0e-\\x20]*');
    return `coalesce(${isBlank} AND NOT contains(${column}, ${sep}), ${!missing})`;
  });
  return tests.join(' AND ');
}
