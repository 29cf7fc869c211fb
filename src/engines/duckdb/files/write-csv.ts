import { CellWriters } from '../../../formats/csv/cell-writers.js';
import { csvWriteOptions, unescaped } from '../../../formats/csv/options.js';
import type { DataFile } from '../../../formats/format.js';
import type { ColumnType, Field } from '../../../frame/expression/types.js';
import { checkOptions } from '../../../yaml/check-options.js';
import { openObject } from '../../../yaml/option.js';
import { isOpaque, NotSql } from '../../sql/dialect.js';
import { columnIn, type Query, selectInOrder } from '../../sql/query.js';
import { textOf } from '../dialect/casts.js';
import { copyTo } from '../dialect/files.js';
import { text } from '../dialect/literals.js';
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

/** The statement that writes the bytes that our own writer would, for at least one row. Throws `NotSql` where it cannot. */
export function statementForCsv(
  { session, unquotedColumns }: SqlFrames,
  file: DataFile,
  query: Query,
  fields: readonly Field[],
): string {
  const options = checkOptions(writeOptions, file.options);
  const { header = true } = options;
  const sep = unescaped(options.sep ?? (file.format === 'tsv' ? '\t' : ','));
  const missing = String(options.na_rep ?? '');
  const unmatched = UNMATCHED.find((option) => options[option]);
  if (unmatched) throw new NotSql(`it has the option "${unmatched}"`);
  if (/\.gz$/i.test(file.name)) throw new NotSql("DuckDB's gzip gives other bytes");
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
  const framing = prefix ? `, PREFIX ${text(prefix)}, SUFFIX ${text('\n')}` : '';
  const columns = fields.map(({ name, type }) => ({ column: columnIn(query, name), type }));
  // Values are smaller than their text, so they are sorted first.
  const sorted = session.define(
    selectInOrder(query, [...new Set(columns.map(({ column }) => column))]),
    query.source,
  );
  const [first, ...rest] = columns.map(({ column, type }) => {
    const value = unquotedColumns.has(column) ? column : fieldText(column, type, sep);
    return missing ? `coalesce(${value}, ${text(missing)})` : value;
  });
  const start = `CASE WHEN ${looksEmpty(columns, sep, missing)} THEN concat('"', ${first}, '"') ELSE ${first} END`;
  // DuckDB's writer quotes by other rules than ours, and is quicker with one field than with many.
  const line = `concat(${[start, ...rest].join(`, ${text(sep)}, `)})`;
  return session.statement(sorted, `SELECT ${line} FROM ${sorted.name}`, (select) =>
    copyTo(select, file.path, `FORMAT csv, HEADER false, COMPRESSION 'none', QUOTE '', ESCAPE ''${framing}`),
  );
}

function fieldText(column: string, type: ColumnType, sep: string): string {
  if (type === 'string') return quoted(column, sep);
  return type === 'float' ? `float_field(${column})` : textOf(column, type);
}

function quoted(column: string, sep: string): string {
  const needsQuotes = [text(sep), 'chr(10)', 'chr(13)']
    .map((character) => `contains(${column}, ${character})`)
    .join(' OR ');
  const escaped = `WHEN contains(${column}, '"') THEN concat('"', replace(${column}, '"', '""'), '"')`;
  return `CASE ${escaped} WHEN ${needsQuotes} THEN concat('"', ${column}, '"') ELSE ${column} END`;
}

/** Readers skip such a row, unless it starts with a quote. */
function looksEmpty(
  columns: readonly { column: string; type: ColumnType }[],
  sep: string,
  missing: string,
): string {
  const textLast = columns.toSorted((a, b) => Number(a.type === 'string') - Number(b.type === 'string'));
  const tests = textLast.map(({ column, type }) => {
    if (type !== 'string') return missing ? 'false' : `${column} IS NULL`;
    const isBlank = `regexp_full_match(${column}, '[\\x00-\\x09\\x0b\\x0c\\x0e-\\x20]*')`;
    return `coalesce(${isBlank} AND NOT contains(${column}, ${text(sep)}), ${!missing})`;
  });
  return tests.join(' AND ');
}
