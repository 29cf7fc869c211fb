import type { DataFile } from '../../../formats/format.js';
import type { Field } from '../../../frame/expression/types.js';
import { NotSql } from '../../sql/dialect.js';
import { columnIn, type Query, selectInOrder } from '../../sql/query.js';
import { copyTo } from '../dialect/files.js';
import { identifier } from '../dialect/literals.js';
import { areDistinctInSql } from './load-parquet.js';
import { type ParquetType, parquetTypeOf } from './parquet-types.js';
import type { SqlFrames } from './sql-frames.js';

/** The statement that writes the types that our own writer would. Throws `NotSql` where it cannot. */
export async function statementForParquet(
  { session }: SqlFrames,
  file: DataFile,
  query: Query,
  fields: readonly Field[],
): Promise<string> {
  const { compression = 'snappy' } = file.options;
  const codec = compression === null || compression === 'none' ? 'uncompressed' : String(compression);
  if (!/^(?:uncompressed|snappy|zstd|gzip|lz4|brotli)$/.test(codec) || /\.gz$/i.test(file.name))
    throw new NotSql('its compression is unusual');
  if (!areDistinctInSql(fields) || fields.length === 0)
    throw new NotSql('two of its columns have one name in SQL');
  const typeOf = (field: Field): ParquetType => {
    const type = parquetTypeOf(field);
    if (!type) throw new NotSql(`DuckDB would give column "${field.name}" another type`);
    return type;
  };

  // A column keeps the type that it was read with, if every value still fits that.
  const narrow = fields.filter(({ storedAs }) => storedAs !== undefined);
  const changed = narrow.map((field) => {
    const [{ read, write }, value] = [typeOf(field), columnIn(query, field.name)];
    return `count(CASE WHEN ${read(write(value))} IS DISTINCT FROM ${value} THEN 1 END)`;
  });
  const select = `SELECT ${changed.join(', ')} FROM ${query.source.name}`;
  const counts =
    narrow.length === 0
      ? []
      : await session.row(
          query.source,
          select,
          narrow.map(() => 'integer'),
        );
  const values = fields.map((field) => {
    const { write } = typeOf(counts[narrow.indexOf(field)] ? { ...field, storedAs: undefined } : field);
    return `${write(columnIn(query, field.name))} AS ${identifier(field.name)}`;
  });
  return session.statement(query.source, selectInOrder(query, values), (rows) =>
    copyTo(rows, file.path, `FORMAT parquet, COMPRESSION ${codec}`),
  );
}
