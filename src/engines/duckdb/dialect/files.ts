import { resolve } from 'node:path';
import type { CsvLayout } from '../../../formats/csv/layout.js';
import type { TextFile } from '../../../formats/text/text-file.js';
import type { ColumnType } from '../../../frame/expression/types.js';
import { NotSql } from '../../sql/dialect.js';
import { text, typeName } from './literals.js';

/** DuckDB takes a path for a pattern, or for a URL if it is not absolute. */
function onlyFile(path: string): string {
  const whole = resolve(path);
  const pattern = whole.replace(/[*?[]/g, '[$&]');
  // In a pattern a backslash separates folders on every system, and the first folder is taken as it is written.
  if (pattern !== whole && /^\/(?:.*\\|[^/]*[*?[])/s.test(whole))
    throw new NotSql('DuckDB would take its path for a pattern');
  return `${text(pattern)}, hive_partitioning = false`;
}

/**
 * The megabytes that a thread reads at a time. DuckDB's own 8 are seldom a whole row group, and it then stores the rows
 * twice. More are taken if the file and the memory have that for each thread.
 */
function megabytesAtOnce(fileBytes: number): string {
  const available = `least(${fileBytes} / 2, parse_formatted_bytes(current_setting('memory_limit')) / 8)`;
  return `greatest(8, least(32, ${available} / current_setting('threads') / 1e6))::BIGINT`;
}

/** Columns `field0`, `field1`, …, which are text unless `types` has their position. Nothing is guessed. */
export function readCsv(
  { file, size, gzip }: TextFile,
  { names, sep, quote = '', dataLine }: CsvLayout,
  types: ReadonlyMap<number, ColumnType | undefined>,
): string {
  const columns = names.map(
    (_, position) => `field${position}: '${typeName(types.get(position) ?? 'string')}'`,
  );
  const syntax = `delim = ${text(sep)}, quote = ${text(quote)}, escape = ${text(quote)}, comment = ''`;
  const framing = `header = false, skip = ${dataLine - 1}, compression = '${gzip ? 'gzip' : 'none'}'`;
  const buffer = `buffer_size = ${megabytesAtOnce(size)} * 1000000`;
  return `read_csv(${onlyFile(file.path)}, auto_detect = false, ${syntax}, ${framing}, ${buffer}, columns = {${columns.join(', ')}})`;
}

/** With the row numbers in `file_row_number`. A file's statistics leave out NaN, so DuckDB would assume that there is none. */
export function readParquet(path: string): string {
  return `read_parquet(${onlyFile(path)}, file_row_number = true, can_have_nan = true)`;
}

export function copyTo(select: string, path: string, options: string): string {
  return `COPY (${select}) TO ${text(resolve(path))} (${options}, USE_TMP_FILE false)`;
}
