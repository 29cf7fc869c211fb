import type { ColumnType, Field } from '../../../expression/types.js';
import { CellWriters } from '../../../formats/csv/cell-writers.js';
import { csvWriteOptions, unescaped } from '../../../formats/csv/options.js';
import { Output } from '../../../formats/csv/output.js';
import type { DataFile } from '../../../formats/format.js';
import { checkOptions } from '../../../source/check-options.js';
import { openObject } from '../../../source/option.js';
import { textOf } from '../dialect/casts.js';
import { copyTo } from '../dialect/files.js';
import { text } from '../dialect/literals.js';
import { isOpaque, NotSql } from '../sql/dialect.js';
import { columnIn, type Query, selectInOrder } from '../sql/query.js';
import type { Session } from '../sql/session.js';

const writeOptions = openObject(csvWriteOptions);
const UNMATCHED = [
  'date_format',
  'float_format',
  'decimal',
  'escape_formulas',
  'quoting',
  'lineterminator',
] as const;

/** Writes the bytes that our own writer would, for at least one row. Throws `NotSql` where it cannot. */
export async function writeCsv(
  session: Session,
  file: DataFile,
  query: Query,
  fields: readonly Field[],
): Promise<void> {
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

  const columns = fields.map(({ name, type }) => ({ column: columnIn(query, name), type }));
  const values = columns.map(({ column, type }) => fieldText(column, type, sep));
  // Readers skip a row that looks empty, unless it starts with a quote.
  const blanks = columns
    .toSorted((a, b) => Number(a.type === 'string') - Number(b.type === 'string'))
    .map(({ column, type }) => {
      if (type !== 'string') return missing ? 'false' : `${column} IS NULL`;
      const others = `\\x00-\\x09\\x0b\\x0c\\x0e-\\x20`;
      return `coalesce(regexp_full_match(${column}, '[${others}]*') AND NOT contains(${column}, ${text(sep)}), ${!missing})`;
    });
  values[0] = `CASE WHEN ${blanks.join(' AND ')} THEN '"' || coalesce(${values[0]}, '') || '"' ELSE ${values[0]} END`;

  const cells = new CellWriters(new Output(), options, sep, fields.length);
  const bom = options.bom || options.encoding === 'utf-8-sig' ? '\ufeff' : '';
  const start = bom + (header ? `${fields.map(({ name }) => cells.name(name)).join(sep)}\n` : '');
  const framing = start ? `, PREFIX ${text(start)}, SUFFIX ${text('\n')}` : '';
  const syntax = `DELIMITER ${text(sep)}, QUOTE '', ESCAPE '', NULLSTR ${text(missing)}`;
  await session.run(query.source, selectInOrder(query, values), (select) =>
    copyTo(select, file.path, `FORMAT csv, HEADER false, COMPRESSION 'none', ${syntax}${framing}`),
  );
}

/** DuckDB's own quoting differs from ours, for "#" and for empty text. */
function fieldText(column: string, type: ColumnType, sep: string): string {
  if (type === 'float') return `float_field(${column})`;
  if (type !== 'string') return textOf(column, type);
  const has = (mark: string): string => `contains(${column}, ${mark})`;
  const needsQuotes = [text(sep), 'chr(10)', 'chr(13)'].map(has).join(' OR ');
  const doubled = `replace(${column}, '"', '""')`;
  return `CASE WHEN ${has(`'"'`)} THEN concat('"', ${doubled}, '"') WHEN ${needsQuotes} THEN concat('"', ${column}, '"') ELSE ${column} END`;
}
