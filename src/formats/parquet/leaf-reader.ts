// Reads the column chunks of one leaf. hyparquet's own reader makes a JavaScript value of every cell, which
// is several times slower, and rounds decimals and timestamps.
import type { ColumnMetaData } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import type { CompressionCodec, DataReader, Encoding, PageHeader } from 'hyparquet/src/types.js';
import { type Collected, Collector } from '../columnar/collector.js';
import { readerOf, type Unpack } from './compression.js';
import type { Leaf } from './schema.js';
import { collectValues } from './values.js';

/** One slot for each value, missing value and empty list. */
export interface LeafData extends Collected {
  /** Where the value of each slot is in `vector`, which holds a dictionary's entries once. -1 for none. */
  readonly indices: Int32Array;
  readonly definitions: Int32Array;
  readonly repetitions: Int32Array;
}

export function bitWidth(greatest: number): number {
  return 32 - Math.clz32(greatest);
}

export class LeafReader {
  private readonly collector: Collector;
  private readonly indices: Int32Array;
  private readonly definitions: Int32Array;
  private readonly repetitions: Int32Array;
  private filled = 0;
  private dictionary = { start: 0, size: 0 };

  constructor(
    private readonly leaf: Leaf,
    slots: number,
    private readonly unpack: Unpack,
  ) {
    this.collector = new Collector(leaf.stored, slots);
    this.indices = new Int32Array(slots);
    this.definitions = new Int32Array(slots);
    this.repetitions = new Int32Array(leaf.maxRepetition > 0 ? slots : 0);
  }

  addChunk(bytes: Uint8Array, { codec, num_values: slots }: ColumnMetaData): void {
    const reader = readerOf(bytes);
    const end = this.filled + Number(slots);
    this.dictionary = { start: 0, size: 0 };
    while (this.filled < end) {
      const header = parquetHeader(reader);
      const start = reader.offset;
      reader.offset += header.compressed_page_size;
      if (!(reader.offset >= start && reader.offset <= bytes.length))
        throw new RangeError('a page is cut off');
      this.addPage(header, bytes.subarray(start, reader.offset), codec);
    }
    if (this.filled !== end) throw new RangeError('a column has too many values');
  }

  finish(): LeafData {
    const { indices, definitions, repetitions } = this;
    return { ...this.collector.finish(), indices, definitions, repetitions };
  }

  private addPage(header: PageHeader, body: Uint8Array, codec: CompressionCodec): void {
    const { dictionary_page_header: dictionary, data_page_header: v1, data_page_header_v2: v2 } = header;
    const { maxDefinition, maxRepetition, element } = this.leaf;
    if (dictionary) {
      const bytes = this.unpack(codec, body, header.uncompressed_page_size);
      this.dictionary = { start: this.collector.length, size: dictionary.num_values };
      collectValues({ bytes, count: dictionary.num_values, encoding: 'PLAIN' }, element, this.collector);
    } else if (v1) {
      const bytes = this.unpack(codec, body, header.uncompressed_page_size);
      const reader = readerOf(bytes);
      this.readLevels(reader, this.repetitions, maxRepetition, v1.num_values);
      this.readLevels(reader, this.definitions, maxDefinition, v1.num_values);
      this.addValues(bytes.subarray(reader.offset), v1.encoding, v1.num_values);
    } else if (v2) {
      const reader = readerOf(body);
      const levelBytes = v2.repetition_levels_byte_length + v2.definition_levels_byte_length;
      this.readLevels(
        reader,
        this.repetitions,
        maxRepetition,
        v2.num_values,
        v2.repetition_levels_byte_length,
      );
      reader.offset = v2.repetition_levels_byte_length;
      this.readLevels(
        reader,
        this.definitions,
        maxDefinition,
        v2.num_values,
        v2.definition_levels_byte_length,
      );
      const valueCodec = v2.is_compressed === false ? 'UNCOMPRESSED' : codec;
      const bytes = this.unpack(
        valueCodec,
        body.subarray(levelBytes),
        header.uncompressed_page_size - levelBytes,
      );
      this.addValues(bytes, v2.encoding, v2.num_values);
    }
  }

  private readLevels(
    reader: DataReader,
    levels: Int32Array,
    greatest: number,
    slots: number,
    length?: number,
  ) {
    if (greatest === 0) return;
    readRleBitPackedHybrid(
      reader,
      bitWidth(greatest),
      levels.subarray(this.filled, this.filled + slots),
      length,
    );
  }

  private addValues(bytes: Uint8Array, encoding: Encoding, slots: number): void {
    if (!(slots >= 0 && this.filled + slots <= this.indices.length))
      throw new RangeError('a page is too long');
    const { maxDefinition, element } = this.leaf;
    const definitions = this.definitions.subarray(this.filled, this.filled + slots);
    const indices = this.indices.subarray(this.filled, this.filled + slots);
    this.filled += slots;
    let count = 0;
    for (let slot = 0; slot < slots; slot++) if (definitions[slot] === maxDefinition) count++;
    const present = indices.subarray(0, count);
    if (encoding.endsWith('_DICTIONARY')) this.readDictionaryIndices(bytes, present);
    else {
      const start = this.collector.length;
      collectValues({ bytes, count, encoding }, element, this.collector);
      for (let i = 0; i < count; i++) present[i] = start + i;
    }
    // From the end, so that no index is overwritten before it has moved to its slot.
    for (let slot = slots - 1; slot >= count; slot--) {
      indices[slot] = definitions[slot] === maxDefinition ? (indices[--count] ?? -1) : -1;
    }
  }

  private readDictionaryIndices(bytes: Uint8Array, indices: Int32Array): void {
    const width = bytes[0] ?? 0;
    if (width > 0) readRleBitPackedHybrid(readerOf(bytes.subarray(1)), width, indices, bytes.length - 1);
    const { start, size } = this.dictionary;
    for (let i = 0; i < indices.length; i++) {
      const entry = indices[i] ?? -1;
      if (entry < 0 || entry >= size) throw new RangeError('a value is not in its dictionary');
      indices[i] = start + entry;
    }
  }
}
