import { defaultStoredType, fieldToWrite } from '../../../formats/columnar/choose-types.js';
import { parseStoredType } from '../../../formats/columnar/stored-type.js';
import type { DataFile } from '../../../formats/format.js';
import { keyValuesOf } from '../../../formats/parquet/key-values.js';
import { mayBeLong } from '../../../frame/expression/too-many-digits.js';
import type { Field } from '../../../frame/expression/types.js';
import { NotSql } from '../../sql/dialect.js';
import type { SqlFrames } from '../../sql/files/sql-frames.js';
import { columnIn, type Query, selectInOrder } from '../../sql/query.js';
import { copyTo } from '../dialect/files.js';
import { identifier, text } from '../dialect/literals.js';
import { areDistinctInSql } from './load-parquet.js';
import { type ParquetType, parquetTypeOf } from './parquet-types.js';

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
    if (!type || field.categories) throw new NotSql(`DuckDB would give column "${field.name}" another type`);
    // Another writer would give the same values other bytes, and DVC would see a change.
    if (mayBeLong(field.type)) throw new NotSql(`column "${field.name}" is a decimal of over 15 digits`);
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
  const written = fields.map((field) =>
    counts[narrow.indexOf(field)] ? { ...field, storedAs: undefined, annotations: undefined } : field,
  );
  const values = written.map(
    (field) => `${typeOf(field).write(columnIn(query, field.name))} AS ${identifier(field.name)}`,
  );
  const metadata = await metadataOption(written);
  return session.statement(query.source, selectInOrder(query, values), (rows) =>
    copyTo(rows, file.path, `FORMAT parquet, COMPRESSION ${codec}${metadata}`),
  );
}

async function metadataOption(fields: readonly Field[]): Promise<string> {
  const entries = await keyValuesOf(
    fields.map((field) =>
      fieldToWrite(field, parseStoredType(field.storedAs ?? '') ?? defaultStoredType(field.type)),
    ),
  );
  // DuckDB takes a backslash in text for an escape, so it is given bytes.
  const pairs = entries.map(({ key, value }) => `${text(key)}: encode(${text(value)})`);
  return pairs.length === 0 ? '' : `, KV_METADATA {${pairs.join(', ')}}`;
}
