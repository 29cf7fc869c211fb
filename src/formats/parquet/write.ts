import { ByteWriter } from 'hyparquet-writer';
import { runError } from '../../errors.js';
import { threadsForParts } from '../../threads/count.js';
import { runInOrder } from '../../threads/pool.js';
import { chooseTypes } from '../columnar/choose-types.js';
import { groupRows, rowGroups } from '../columnar/row-groups.js';
import type { FieldToWrite } from '../columnar/stored-type.js';
import type { DataFile, RowSource } from '../format.js';
import { writeText } from '../text/write-text.js';
import { schemaElements } from './elements.js';
import {
  type ColumnChunk,
  type RowGroup,
  type WrittenMetadata,
  writeMetadata,
} from './hyparquet-writer-internals.js';
import { canBeCategorical, keyValuesOf } from './key-values.js';
import { type PartToWrite, writePart } from './write-part.js';

export const MAGIC = Buffer.from('PAR1');
/** A thread is given so many columns of a row group, since a whole group of a wide table takes much memory. */
const PART_COLUMNS = 4;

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
  return (part) => chunksOf(part, fields, compression === undefined ? 'snappy' : compression);
}

async function* chunksOf(
  rows: RowSource,
  fields: FieldToWrite[],
  compression: string | null,
): AsyncGenerator<Uint8Array> {
  const metadata = await emptyMetadata(fields);
  const rowCounts: number[] = [];
  async function* parts(): AsyncGenerator<PartToWrite> {
    for await (const group of rowGroups(rows)) {
      rowCounts.push(group.rowCount);
      for (let at = 0; at < fields.length; at += PART_COLUMNS) {
        const vectors = group.columns.slice(at, at + PART_COLUMNS).map(({ vector }) => vector);
        yield { fields: fields.slice(at, at + PART_COLUMNS), vectors, compression };
      }
    }
  }
  const threads = threadsForParts(((rows.rowCount ?? 0) / groupRows()) * (fields.length / PART_COLUMNS));
  const chunks: ColumnChunk[] = [];
  let offset = BigInt(MAGIC.length);
  yield MAGIC;
  for await (const part of runInOrder(writePart, parts(), threads)) {
    for (const chunk of part.chunks) chunks.push(movedBy(offset, chunk));
    offset += BigInt(part.bytes.length);
    yield part.bytes;
  }
  const leafCount = chunks.length / rowCounts.length;
  for (const [index, rowCount] of rowCounts.entries()) {
    const own = chunks.slice(index * leafCount, (index + 1) * leafCount);
    metadata.row_groups.push(rowGroupOf(own, rowCount));
    metadata.num_rows += BigInt(rowCount);
  }
  const footer = new ByteWriter();
  writeMetadata(footer, metadata);
  footer.appendBytes(MAGIC);
  yield footer.getBytes();
}

function movedBy(distance: bigint, { file_offset, meta_data }: ColumnChunk): ColumnChunk {
  const dictionary = meta_data?.dictionary_page_offset;
  return {
    file_offset: file_offset + distance,
    meta_data: meta_data && {
      ...meta_data,
      data_page_offset: meta_data.data_page_offset + distance,
      dictionary_page_offset: dictionary === undefined ? undefined : dictionary + distance,
    },
  };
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
