import { ByteWriter } from 'hyparquet-writer';
import { runError } from '../../errors.js';
import { partSize, threadsForParts } from '../../threads/count.js';
import { runInOrder } from '../../threads/pool.js';
import { Rooms } from '../../threads/rooms.js';
import { chooseTypes } from '../columnar/choose-types.js';
import { rowGroups } from '../columnar/row-groups.js';
import type { FieldToWrite } from '../columnar/stored-type.js';
import type { DataFile, RowSource } from '../format.js';
import { writeText } from '../text/write-text.js';
import { writeChunk } from './chunk-writer.js';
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
import { type PartToWrite, writePart } from './write-part.js';

export const MAGIC = Buffer.from('PAR1');
/** A part has enough columns of a row group for so many values: a whole group of a wide table takes much memory. */
const PART_VALUES = 1 << 19;
/** More than most values take. */
const ROOM_PER_VALUE = 32;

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
  const chosen = compression === undefined ? 'snappy' : compression;
  const compressor = await compressorFor(chosen);
  return (part) => chunksOf(part, fields, chosen, compressor);
}

async function* chunksOf(
  rows: RowSource,
  fields: FieldToWrite[],
  compression: string | null,
  compressor: Compressor,
): AsyncGenerator<Uint8Array> {
  const metadata = await emptyMetadata(fields);
  const threads = threadsForParts(((rows.rowCount ?? 0) * fields.length) / partSize(PART_VALUES));
  const rooms = new Rooms(threads);
  const rowCounts: number[] = [];
  async function* parts(): AsyncGenerator<PartToWrite> {
    for await (const { columns, rowCount } of rowGroups(rows)) {
      rowCounts.push(rowCount);
      const count = Math.min(fields.length, Math.ceil(partSize(PART_VALUES) / rowCount));
      for (let at = 0; at < fields.length; at += count) {
        yield {
          fields: fields.slice(at, at + count),
          vectors: columns.slice(at, at + count).map(({ vector }) => vector),
          compression: compressor.isInOrder ? null : compression,
          room: rooms.take(rowCount * count * ROOM_PER_VALUE),
        };
      }
    }
  }
  const chunks: ColumnChunk[] = [];
  const output = new ByteWriter();
  output.appendBytes(MAGIC);
  for await (const part of runInOrder(writePart, parts(), threads)) {
    for (const chunk of part.chunks) chunks.push(writeChunk(output, chunk, compressor));
    rooms.giveBack(part.room);
    yield takeBytes(output);
  }
  const leafCount = chunks.length / rowCounts.length;
  for (const [index, rowCount] of rowCounts.entries()) {
    metadata.row_groups.push(rowGroupOf(chunks.slice(index * leafCount, (index + 1) * leafCount), rowCount));
    metadata.num_rows += BigInt(rowCount);
  }
  writeMetadata(output, metadata);
  output.appendBytes(MAGIC);
  yield takeBytes(output);
}

export async function emptyMetadata(fields: readonly FieldToWrite[]): Promise<WrittenMetadata> {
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
  return metadata;
}

export function rowGroupOf(columns: ColumnChunk[], rowCount: number): RowGroup {
  const size = columns.reduce((sum, chunk) => sum + (chunk.meta_data?.total_uncompressed_size ?? 0n), 0n);
  return { columns, num_rows: BigInt(rowCount), total_byte_size: size };
}
