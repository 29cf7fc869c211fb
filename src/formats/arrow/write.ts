import { CompressionType, type Schema, setCompressionCodec } from '@uwdata/flechette';
import { MissingVector } from '../../frame/table/vector.js';
import { chooseTypes } from '../columnar/choose-types.js';
import { compressLz4Frame, decompressLz4Frame } from '../columnar/lz4.js';
import { rowGroups } from '../columnar/row-groups.js';
import type { StoredField } from '../columnar/stored-type.js';
import { decompressZstd, zstdCompressor } from '../columnar/zstd.js';
import type { DataFile, RowSource } from '../format.js';
import { writeText } from '../text/write-text.js';
import { buildBatch } from './build-batch.js';
import {
  type Block,
  END_OF_STREAM,
  FILE_MAGIC,
  PREFIX_BYTES,
  setRecordBlocks,
  TAIL_BYTES,
} from './messages.js';
import { encode, schemaMessage, schemaOf } from './schema.js';

export async function write(
  file: DataFile,
  { compression = 'lz4' }: { readonly compression?: string | null },
  rows: RowSource,
): Promise<void> {
  const isStream = /\.arrows$/i.test(file.name);
  await writeText(file, chunksOf(rows, await chooseTypes(rows, file.name), compression, isStream));
}

async function* chunksOf(
  rows: RowSource,
  fields: StoredField[],
  compression: string | null,
  isStream: boolean,
) {
  const schema = schemaOf(fields);
  const opening = schemaMessage(schema);
  const magic = Buffer.from(isStream ? '' : `${FILE_MAGIC}\0\0`);
  yield Buffer.concat([magic, opening]);
  const codec = await codecFor(compression);
  const blocks: Block[] = [];
  let offset = magic.length + opening.length;
  for await (const { columns } of rowGroups(rows)) {
    if (columns.length === 0) break;
    const batches = fields.map(({ stored }, i) => [
      buildBatch(columns[i]?.vector ?? new MissingVector(0), stored),
    ]);
    if (codec) setCompressionCodec(codec.type, codec);
    const message = encode(schema, batches, { codec: codec?.type }).subarray(
      opening.length,
      -END_OF_STREAM.length,
    );
    const metadataLength = PREFIX_BYTES + Buffer.from(message.subarray(0, PREFIX_BYTES)).readUInt32LE(4);
    blocks.push({ offset, metadataLength, bodyLength: message.length - metadataLength });
    offset += message.length;
    yield message;
  }
  yield END_OF_STREAM;
  if (!isStream) yield footerOf(schema, fields, blocks);
}

async function codecFor(compression: string | null) {
  if (compression === 'zstd')
    return { type: CompressionType.ZSTD, encode: await zstdCompressor(), decode: decompressZstd };
  if (compression === 'lz4')
    return { type: CompressionType.LZ4_FRAME, encode: compressLz4Frame, decode: decompressLz4Frame };
  return undefined;
}

/** flechette writes a footer only with a whole file, so it is taken from one with as many batches, all empty. */
function footerOf(schema: Schema, fields: readonly StoredField[], blocks: readonly Block[]): Buffer {
  const batches = fields.map(({ stored }) => blocks.map(() => buildBatch(new MissingVector(0), stored)));
  const file = Buffer.from(encode(schema, batches, { format: 'file' }));
  const footer = file.subarray(-TAIL_BYTES - file.readUInt32LE(file.length - TAIL_BYTES));
  setRecordBlocks(footer, blocks);
  return footer;
}
