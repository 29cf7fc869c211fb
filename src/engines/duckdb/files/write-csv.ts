import type { DataFile } from '../../../formats/format.js';
import type { Field } from '../../../frame/expression/types.js';
import { NotSql } from '../../sql/dialect.js';
import { csvLines } from '../../sql/files/csv-lines.js';
import type { SqlFrames } from '../../sql/files/sql-frames.js';
import type { Query } from '../../sql/query.js';
import { copyTo } from '../dialect/files.js';
import { text } from '../dialect/literals.js';

/** The statement that writes the bytes that our own writer would, for at least one row. Throws `NotSql` where it cannot. */
export function statementForCsv(
  frames: SqlFrames,
  file: DataFile,
  query: Query,
  fields: readonly Field[],
): string {
  if (/\.gz$/i.test(file.name)) throw new NotSql("DuckDB's gzip gives other bytes");
  // DuckDB's writer quotes by other rules than ours, and is quicker with one field than with many.
  const { prefix, source, select } = csvLines(frames, file, query, fields);
  const framing = prefix ? `, PREFIX ${text(prefix)}, SUFFIX ${text('\n')}` : '';
  return frames.session.statement(source, select, (lines) =>
    copyTo(lines, file.path, `FORMAT csv, HEADER false, COMPRESSION 'none', QUOTE '', ESCAPE ''${framing}`),
  );
}
