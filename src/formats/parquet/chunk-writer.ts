// Writes one column chunk, straight from a vector's bytes: hyparquet-writer's own way is several times slower.
import { ByteWriter } from 'hyparquet-writer';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { rowRange, TextVector, type Vector } from '../../table/vector.js';
import { asText, copyText, packBits, packValues, totalTextLength } from '../columnar/pack.js';
import type { Packer } from './compression.js';
import type { ColumnChunk } from './elements.js';
import { bitWidth } from './leaf-reader.js';
import type { Leaf } from './schema.js';

export interface LeafValues {
  readonly leaf: Leaf;
  /** The values that are present. */
  readonly vector: Vector;
  readonly definitions: Int32Array;
  readonly repetitions: Int32Array;
}

type PageKind = Omit<
  Parameters<typeof writePageHeader>[1],
  'uncompressed_page_size' | 'compressed_page_size'
>;

/** `file.offset` is the place in the file. */
export function writeChunk(file: ByteWriter, values: LeafValues, { codec, pack }: Packer): ColumnChunk {
  const { leaf, vector, definitions, repetitions } = values;
  const start = file.offset;
  let savedBytes = 0;
  const writePage = (kind: PageKind, bytes: Uint8Array) => {
    const packed = pack(bytes);
    writePageHeader(file, {
      ...kind,
      uncompressed_page_size: bytes.length,
      compressed_page_size: packed.length,
    });
    file.appendBytes(packed);
    savedBytes += bytes.length - packed.length;
  };

  const page = new ByteWriter();
  writeLevels(page, repetitions, leaf.maxRepetition);
  writeLevels(page, definitions, leaf.maxDefinition);
  const isText = leaf.element.type === 'BYTE_ARRAY';
  const text = isText ? asText(vector) : undefined;
  const hasDictionary = text?.pool.distinct && text.pool.size < text.length;
  if (hasDictionary) {
    const { size } = text.pool;
    const header = { num_values: size, encoding: 'PLAIN' } as const;
    const entries = plainText(new TextVector(rowRange(0, size), text.pool));
    writePage({ type: 'DICTIONARY_PAGE', dictionary_page_header: header }, entries);
    const width = Math.max(1, bitWidth(size - 1));
    page.appendUint8(width);
    writeRleBitPackedHybrid(page, text.codes, width);
  } else page.appendBytes(text ? plainText(text) : plainValues(vector, leaf));

  const dataStart = file.offset;
  const encoding = hasDictionary ? 'RLE_DICTIONARY' : 'PLAIN';
  const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
  const header = { num_values: definitions.length, encoding, ...levels } as const;
  writePage({ type: 'DATA_PAGE', data_page_header: header }, page.getBytes());
  return {
    file_offset: BigInt(start),
    meta_data: {
      type: leaf.element.type ?? 'BYTE_ARRAY',
      encodings: hasDictionary ? ['PLAIN', 'RLE', encoding] : ['PLAIN', 'RLE'],
      path_in_schema: leaf.path,
      codec,
      num_values: BigInt(definitions.length),
      total_compressed_size: BigInt(file.offset - start),
      total_uncompressed_size: BigInt(file.offset - start + savedBytes),
      data_page_offset: BigInt(dataStart),
      dictionary_page_offset: hasDictionary ? BigInt(start) : undefined,
      statistics: { null_count: BigInt(definitions.length - vector.length) },
    },
  };
}

function writeLevels(page: ByteWriter, levels: Int32Array, greatest: number): void {
  if (greatest === 0) return;
  const lengthAt = page.offset;
  page.appendUint32(0);
  const length = writeRleBitPackedHybrid(page, levels, bitWidth(greatest));
  page.view.setUint32(lengthAt, length, true);
}

function plainText(text: TextVector): Uint8Array {
  const bytes = new Uint8Array(totalTextLength(text) + 4 * text.length);
  const view = new DataView(bytes.buffer);
  for (let row = 0, at = 0; row < text.length; row++) {
    const end = copyText(text, row, bytes, at + 4);
    view.setUint32(at, end - at - 4, true);
    at = end;
  }
  return bytes;
}

function plainValues(vector: Vector, { stored, element }: Leaf): Uint8Array {
  if (element.type === 'BOOLEAN') return packBits(vector.length, (row) => vector.get(row) === true);
  const width = element.type_length ?? (element.type === 'INT32' || element.type === 'FLOAT' ? 4 : 8);
  const bytes = packValues(vector, stored, width);
  if (stored.kind === 'decimal' && element.type === 'FIXED_LEN_BYTE_ARRAY') {
    for (let at = 0; at < bytes.length; at += width) bytes.subarray(at, at + width).reverse();
  }
  return bytes;
}
