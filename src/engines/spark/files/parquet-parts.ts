// Has Spark write a table as Parquet files whose rows and bytes do not depend on the server's partitions.
import { fieldToWrite } from '../../../formats/columnar/choose-types.js';
import type { FieldToWrite } from '../../../formats/columnar/stored-type.js';
import type { DataFile } from '../../../formats/format.js';
import type { Field } from '../../../frame/expression/types.js';
import { NotSql } from '../../sql/dialect.js';
import { columnIn, type Query } from '../../sql/query.js';
import type { Session } from '../../sql/session.js';
import type { Destination } from '../connect/protocol.js';
import type { LoadedTables } from './loaded-tables.js';
import { type ParquetType, parquetTypeOf, storedTypeOf } from './parquet-types.js';

const PART_ROWS = 2 ** 20;

const CODECS: Readonly<Record<string, string>> = {
  snappy: 'snappy',
  zstd: 'zstd',
  gzip: 'gzip',
  lz4: 'lz4_raw',
  none: 'none',
};

/** All that decides the bytes of the pages. */
const LAYOUT = {
  'parquet.writer.version': 'v1',
  'parquet.block.size': String(2 ** 27),
  'parquet.page.size': String(2 ** 20),
  'parquet.page.row.count.limit': '20000',
  'parquet.dictionary.page.size': String(2 ** 20),
  'parquet.enable.dictionary': 'true',
  'parquet.page.write-checksum.enabled': 'true',
  'parquet.bloom.filter.enabled': 'false',
  'parquet.compression.codec.zstd.level': '3',
};

export function parquetOptions({
  name,
  options: { compression = 'snappy' },
}: DataFile): Destination['options'] {
  const codec = CODECS[String(compression ?? 'none')];
  if (!codec || /\.gz$/i.test(name)) throw new NotSql('its compression is unusual');
  return { ...LAYOUT, compression: codec };
}

/** The types that our own writer would choose, and SQL for the values. Throws `NotSql` where Spark cannot write one. */
export async function storedValues(
  session: Session,
  query: Query,
  fields: readonly Field[],
  loaded: LoadedTables,
): Promise<{ stored: FieldToWrite[]; values: string[] }> {
  if (fields.length === 0) throw new NotSql('it has no columns');
  const typeOf = (field: Field): ParquetType => {
    const type = parquetTypeOf(field);
    if (!type || field.categories) throw new NotSql(`Spark would give column "${field.name}" another type`);
    return type;
  };
  // A column keeps the type that it was read with, if every value still fits that.
  const narrow = fields.filter((field) => typeOf(field).fits && !loaded.isAsRead(query, field));
  const tests = narrow.map((field) => `bool_and(${typeOf(field).fits?.(columnIn(query, field.name))})`);
  const select = `SELECT ${tests.join(', ')} FROM ${query.source.name}`;
  const fits =
    narrow.length === 0
      ? []
      : await session.row(
          query.source,
          select,
          narrow.map(() => 'boolean'),
        );
  const written = fields.map((field) => {
    if (fits[narrow.indexOf(field)] !== false) return field;
    // Our writer has the last word on a float that Spark cannot widen.
    if (field.type === 'float') throw new NotSql(`column "${field.name}" may not fit its 32 bits`);
    return { ...field, storedAs: undefined, annotations: undefined };
  });
  return {
    stored: written.map((field) => fieldToWrite(field, storedTypeOf(field))),
    values: written.map((field) => typeOf(field).write(columnIn(query, field.name))),
  };
}

/**
 * A SELECT for `partitionBy: ['folder', 'part']`. Each part is a range of the rows' counter, which one task sorts and
 * writes. `folder` is SQL for a whole number.
 */
export async function selectParts(
  session: Session,
  query: Query,
  values: readonly string[],
  folder: string,
  rowsLoaded: number,
): Promise<string> {
  const { source, order } = query;
  // A join may leave a counter that is far larger than the number of rows.
  const rows = order.bound <= Math.max(rowsLoaded, PART_ROWS) ? order.bound : await session.count(query);
  const width = BigInt(Math.ceil(Math.max(1, order.bound / Math.max(1, Math.ceil(rows / PART_ROWS)))));
  const names = values.map((_, index) => `column_${index}`);
  const unknown = (value: string) => `if(${order.counter} >= 0, ${value}, NULL)`;
  // Spark would write a column that it knows to have no NULL in another layout.
  const nullable = values.map((value, index) => `${unknown(value)} AS ${names[index]}`);
  // It would drop a constant from our sort. Its writer would then sort the rows again, by `folder` and `part` alone.
  const place = [
    `${unknown(folder)} AS folder`,
    `${order.counter} DIV ${width} AS part`,
    `${order.counter} AS place`,
  ];
  const rowsToWrite = `SELECT ${[...nullable, ...place].join(', ')} FROM ${source.name}`;
  const sorted = `SELECT * FROM (${rowsToWrite}) AS placed DISTRIBUTE BY folder, part SORT BY folder, part, place`;
  return session.statement(source, `SELECT ${names.join(', ')}, folder, part FROM (${sorted}) AS sorted`);
}
