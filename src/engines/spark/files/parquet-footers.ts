// What Node learns from the footer of a Parquet file, so that Spark can read the rows.
import type { ColumnMetaData } from 'hyparquet';
import { storedTypeText } from '../../../formats/columnar/stored-type.js';
import { decimalTypeFor } from '../../../formats/decimal-columns.js';
import type { DataFile } from '../../../formats/format.js';
import { indexFlag } from '../../../formats/loaded-index.js';
import { readFooter } from '../../../formats/parquet/read.js';
import { type Field, isTemporal } from '../../../frame/expression/types.js';
import { NotSql } from '../../sql/dialect.js';
import { INT96, parquetTypeOf } from './parquet-types.js';
import type { ScannedField } from './scan-parquet.js';

/** `fields` are those that are used, as our reader peeks them. Throws `NotSql` where Spark would read other values. */
export async function describeForSpark(
  file: DataFile,
  fields: readonly Field[],
): Promise<{ rowCount: number; columns: ScannedField[] }> {
  const { metadata, columns: inFile } = await readFooter(file);
  if (new Set(inFile.map(({ name }) => name)).size < inFile.length)
    throw new NotSql('two of its columns have one name');
  const entries = new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value]));
  const sparkVersion = entries.get('org.apache.spark.version');
  const groups = metadata.row_groups.filter(({ num_rows }) => num_rows > 0);
  const columns = fields.map((peeked): ScannedField => {
    const column = inFile.find(({ name }) => name === peeked.name);
    const refusal = new NotSql(`Spark would not read column "${peeked.name}" as it is`);
    if (column?.kind !== 'leaf' || /^$|\0|^_metadata$|^_tmp_metadata_row_index$/.test(column.name))
      throw refusal;
    const {
      stored,
      leaves: [{ index, element }],
    } = column;
    let field = peeked;
    if (field.type === 'unknown' && stored.kind === 'decimal') {
      const type = stored.scale === 0 ? 'integer' : decimalTypeFor(stored.precision, stored.scale);
      if (type) field = { name: field.name, type, storedAs: storedTypeText(stored), ...indexFlag(field) };
    }
    const isInt96 = element.type === 'INT96';
    const type = isInt96 ? INT96 : parquetTypeOf(field);
    const annotation = element.logical_type?.type ?? element.converted_type;
    if (!type || (isInt96 && !sparkVersion) || annotation === 'JSON') throw refusal;
    const isJulian =
      /^[12]\./.test(sparkVersion ?? '') ||
      entries.has(`org.apache.spark.legacy${isInt96 ? 'INT96' : 'DateTime'}`);
    if (isJulian && isTemporal(field.type))
      throw new NotSql('Spark would move its old dates to another calendar');
    for (const { columns: chunks } of groups) {
      const { meta_data: chunk, file_path, crypto_metadata } = chunks[index] ?? {};
      if (!chunk || file_path || crypto_metadata) throw refusal;
      checkDecodable(chunk);
    }
    return { field, type };
  });
  return { rowCount: groups.reduce((sum, { num_rows }) => sum + Number(num_rows), 0), columns };
}

function checkDecodable({ codec, encodings }: ColumnMetaData): void {
  if (/^(?:LZ4|LZO|BROTLI)$/.test(codec)) throw new NotSql(`Spark lacks the codec ${codec}`);
  if (encodings.includes('BYTE_STREAM_SPLIT')) throw new NotSql('Spark lacks the encoding BYTE_STREAM_SPLIT');
}
