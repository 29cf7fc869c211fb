import { parquetSchema } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { runError } from '../../errors.js';
import { CellVector, cellsOf, hasNoMissing, type Vector } from '../../frame/table/vector.js';
import { chooseTypes } from '../columnar/choose-types.js';
import { presenceOf } from '../columnar/plain-encoding.js';
import { rowGroups } from '../columnar/row-groups.js';
import { type FieldToWrite, leavesOf } from '../columnar/stored-type.js';
import type { DataFile, RowSource } from '../format.js';
import { writeText } from '../text/write-text.js';
import { type LeafValues, writeChunk } from './chunk-writer.js';
import { type Compressor, compressorFor } from './compression.js';
import { schemaElements } from './elements.js';
import {
  type ColumnChunk,
  type RowGroup,
  takeBytes,
  type WrittenMetadata,
  writeMetadata,
} from './hyparquet-writer-internals.js';
import { canBeCategorical, keyValuesOf } from './key-values.js';
import { shred } from './levels.js';
import { columnsOf, type SchemaNode } from './schema.js';

const MAGIC = Buffer.from('PAR1');

export async function write(
  file: DataFile,
  { compression }: { readonly compression?: string | null },
  rows: RowSource,
): Promise<void> {
  const encode = await encoderFor(file, compression, rows);
  await writeText(file, encode(rows));
}

/** Chooses types that suit all the rows. The encoder gives a file of any of them, which it reads once. */
export async function encoderFor(
  file: DataFile,
  compression: string | null | undefined,
  rows: RowSource,
): Promise<(part: RowSource) => AsyncGenerator<Uint8Array>> {
  if (rows.fields.length === 0) {
    throw runError(`cannot write "${file.name}": the table has no columns`, {
      hint: 'Parquet needs at least one; check the steps that select or drop columns',
    });
  }
  const fields = (await chooseTypes(rows, file.name)).map((field) =>
    field.categories && !canBeCategorical(field.stored) ? { name: field.name, stored: field.stored } : field,
  );
  const compressor = await compressorFor(compression === undefined ? 'snappy' : compression);
  return (part) => chunksOf(part, fields, compressor);
}

async function* chunksOf(
  rows: RowSource,
  fields: FieldToWrite[],
  compressor: Compressor,
): AsyncGenerator<Uint8Array> {
  const leaves = fields.flatMap(({ stored }) => leavesOf(stored));
  const metadata: WrittenMetadata = {
    version: 2,
    created_by: 'stagerun',
    schema: schemaElements(fields),
    num_rows: 0n,
    row_groups: [],
    metadata_length: 0,
  };
  const keyValues = await keyValuesOf(fields);
  if (keyValues.length > 0) metadata.key_value_metadata = keyValues;
  const columns = columnsOf(parquetSchema(metadata), leaves);
  const output = new ByteWriter();
  output.appendBytes(MAGIC);
  for await (const group of rowGroups(rows)) {
    const chunks = group.columns.flatMap(({ vector }, index) => {
      const column = columns[index];
      const categories = fields[index]?.categories?.values;
      return column
        ? leafValues(column, vector).map((values) =>
            writeChunk(output, { ...values, categories }, compressor),
          )
        : [];
    });
    metadata.row_groups.push(rowGroupOf(chunks, group.rowCount));
    metadata.num_rows += BigInt(group.rowCount);
    yield takeBytes(output);
  }
  writeMetadata(output, metadata);
  output.appendBytes(MAGIC);
  yield takeBytes(output);
}

function leafValues(column: SchemaNode, vector: Vector): LeafValues[] {
  if (column.kind !== 'leaf') {
    return shred(column, cellsOf(vector)).map(({ leaf, cells, definitions, repetitions }) => ({
      leaf,
      vector: new CellVector(cells),
      definitions: Int32Array.from(definitions),
      repetitions: Int32Array.from(repetitions),
    }));
  }
  const [leaf] = column.leaves;
  if (hasNoMissing(vector)) return [{ leaf, vector }];
  const definitions = presenceOf(vector);
  return [{ leaf, vector: vector.take(rowsWhere(definitions)), definitions }];
}

function rowsWhere(flags: Int32Array): Int32Array {
  const rows = new Int32Array(flags.length);
  let count = 0;
  for (let row = 0; row < flags.length; row++) if (flags[row]) rows[count++] = row;
  return rows.subarray(0, count);
}

function rowGroupOf(columns: ColumnChunk[], rowCount: number): RowGroup {
  const size = columns.reduce((sum, chunk) => sum + (chunk.meta_data?.total_uncompressed_size ?? 0n), 0n);
  return { columns, num_rows: BigInt(rowCount), total_byte_size: size };
}
