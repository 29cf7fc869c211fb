import { type Batch, CompressionType, type Schema, setCompressionCodec } from '@uwdata/flechette';
import { batchesOf, fieldsOf, type Table } from '../../frame/table/table.js';
import { compacted, MissingVector, NumberVector } from '../../frame/table/vector.js';
import { categoryIndexer } from '../columnar/categories.js';
import { chooseTypes } from '../columnar/choose-types.js';
import { compressLz4Frame } from '../columnar/lz4.js';
import { GROUP_ROWS, rowGroups } from '../columnar/row-groups.js';
import type { FieldToWrite } from '../columnar/stored-type.js';
import { zstdCompressor } from '../columnar/zstd.js';
import type { DataFile, RowSource } from '../format.js';
import { writeText } from '../text/write-text.js';
import { buildBatch, emptyBatch } from './build-batch.js';
import {
  type Block,
  describeMessage,
  END_OF_STREAM,
  FILE_MAGIC,
  PREFIX_BYTES,
  setBlocks,
  TAIL_BYTES,
} from './messages.js';
import { encode, schemaMessage, schemaOf } from './schema.js';
import { indexTypeOf } from './types.js';

export async function write(
  file: DataFile,
  { compression = 'lz4' }: { readonly compression?: string | null },
  rows: RowSource,
): Promise<void> {
  const isStream = /\.arrows$/i.test(file.name);
  await writeText(file, chunksOf(rows, await chooseTypes(rows, file.name), compression, isStream));
}

/** The pieces of an uncompressed stream. `name` is for messages. */
export async function arrowStreamOf(table: Table, name: string): Promise<Uint8Array[]> {
  const rows: RowSource = {
    fields: fieldsOf(table),
    async *batches() {
      yield* batchesOf(table, GROUP_ROWS);
    },
  };
  const pieces: Uint8Array[] = [];
  for await (const piece of chunksOf(rows, await chooseTypes(rows, name), null, true)) pieces.push(piece);
  return pieces;
}

async function* chunksOf(
  rows: RowSource,
  fields: FieldToWrite[],
  compression: string | null,
  isStream: boolean,
) {
  const schema = schemaOf(fields);
  const opening = Buffer.concat([Buffer.from(isStream ? '' : `${FILE_MAGIC}\0\0`), schemaMessage(schema)]);
  yield opening;
  const dictionaries: Block[] = [];
  const records: Block[] = [];
  let offset = opening.length;
  for await (const stream of streamsOf(rows, fields, await codecFor(compression))) {
    for (const { message, metadataLength, isRecord } of messagesIn(stream)) {
      (isRecord ? records : dictionaries).push({
        offset,
        metadataLength,
        bodyLength: message.length - metadataLength,
      });
      offset += message.length;
      yield message;
    }
  }
  yield END_OF_STREAM;
  if (!isStream) yield footerOf(schema, fields, dictionaries, records);
}

/** A stream with the dictionaries and no rows, if there are any, and then one for each group of rows. */
async function* streamsOf(
  rows: RowSource,
  fields: FieldToWrite[],
  codec: Awaited<ReturnType<typeof codecFor>>,
) {
  const encoded = (schema: Schema, batches: Batch<unknown>[][]) => {
    // The reader sets its own decoder before each use.
    if (codec) setCompressionCodec(codec.type, { encode: codec.encode, decode: () => new Uint8Array() });
    return encode(schema, batches, { codec: codec?.type });
  };
  if (fields.some(({ categories }) => categories)) {
    const schema = schemaOf(fields);
    yield encoded(schema, emptyBatches(schema, fields, 1));
  }
  // A record batch holds a categorical just as it holds a column of integers.
  const plain = fields.map((field) => ({
    name: field.name,
    stored: field.categories ? indexTypeOf(field) : field.stored,
    indicesOf: field.categories && categoryIndexer(field.categories.values),
  }));
  for await (const { columns } of rowGroups(rows)) {
    if (columns.length === 0) break;
    const batches = plain.map(({ stored, indicesOf }, i) => {
      const vector = compacted(columns[i]?.vector ?? new MissingVector(0));
      const indices =
        indicesOf && Float64Array.from(indicesOf(vector), (index) => (index < 0 ? Number.NaN : index));
      return [buildBatch(indices ? new NumberVector(indices) : vector, stored)];
    });
    yield encoded(schemaOf(plain), batches);
  }
}

/** Those after the schema. */
function messagesIn(stream: Uint8Array) {
  const messages = [];
  let rest = Buffer.from(stream.buffer, stream.byteOffset, stream.length - END_OF_STREAM.length);
  while (rest.length > 0) {
    const metadataLength = PREFIX_BYTES + rest.readUInt32LE(4);
    const { bodyLength, rowCount } = describeMessage(rest.subarray(PREFIX_BYTES, metadataLength));
    const message = rest.subarray(0, metadataLength + bodyLength);
    messages.push({ message, metadataLength, isRecord: rowCount !== undefined });
    rest = rest.subarray(message.length);
  }
  return messages.slice(1);
}

async function codecFor(compression: string | null) {
  if (compression === 'zstd') return { type: CompressionType.ZSTD, encode: await zstdCompressor() };
  if (compression === 'lz4') return { type: CompressionType.LZ4_FRAME, encode: compressLz4Frame };
  return undefined;
}

/** flechette writes a footer only with a whole file, so it is taken from one with as many batches, all empty. */
function footerOf(
  schema: Schema,
  fields: readonly FieldToWrite[],
  dictionaries: readonly Block[],
  records: readonly Block[],
): Buffer {
  const file = Buffer.from(encode(schema, emptyBatches(schema, fields, records.length), { format: 'file' }));
  const footer = file.subarray(-TAIL_BYTES - file.readUInt32LE(file.length - TAIL_BYTES));
  setBlocks(footer, 'dictionaries', dictionaries);
  setBlocks(footer, 'records', records);
  return footer;
}

function emptyBatches(schema: Schema, fields: readonly FieldToWrite[], count: number): Batch<unknown>[][] {
  return schema.fields.map(({ type }, i) =>
    fields[i] ? new Array(count).fill(emptyBatch(fields[i], type)) : [],
  );
}
