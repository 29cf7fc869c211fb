// Reads the column chunks of one leaf. hyparquet's own reader makes a JavaScript value of every cell, which
// is several times slower, and rounds decimals and timestamps.

import type { CompressionCodec, Encoding } from 'hyparquet';
import { type Collected, Collector } from '../columnar/collector.js';
import { Damage } from '../damage.js';
import type { Decompress } from './compression.js';
import { type PageHeader, readerOf } from './hyparquet-internals.js';
import { type ChunkLayout, pagesOf } from './pages.js';
import { bitWidth, decodeHybrid } from './rle-hybrid.js';
import type { Leaf } from './schema.js';
import { collectValues } from './values.js';

/** One slot for each value, missing value and empty list. */
export interface LeafData extends Collected {
  /**
   * Where the value of each slot is in `vector`, which holds a dictionary's entries once. -1 for none. Absent where
   * `vector` has a value for each slot, in order.
   */
  readonly indices: Int32Array | undefined;
  /** Kept only for a leaf of a nested column. */
  readonly definitions: Int32Array;
  readonly repetitions: Int32Array;
}

export class LeafReader {
  private readonly collector: Collector;
  private readonly isNested: boolean;
  private indices: Int32Array | undefined;
  private readonly definitions: Int32Array;
  private readonly repetitions: Int32Array;
  private filled = 0;
  private dictionary = { start: 0, size: 0 };

  constructor(
    private readonly leaf: Leaf,
    private readonly slots: number,
    private readonly decompress: Decompress,
  ) {
    this.collector = new Collector(leaf.stored, slots);
    this.isNested = leaf.path.length > 1 || leaf.maxRepetition > 0;
    this.definitions = new Int32Array(slots);
    this.repetitions = new Int32Array(leaf.maxRepetition > 0 ? slots : 0);
  }

  addChunk(bytes: Uint8Array, chunk: ChunkLayout): void {
    this.dictionary = { start: 0, size: 0 };
    const end = this.filled + Number(chunk.num_values);
    for (const { header, body } of pagesOf(bytes, chunk)) this.addPage(header, body, chunk.codec);
    if (this.filled !== end) throw new Damage('a column has too few values');
  }

  finish(): LeafData {
    const { indices, definitions, repetitions } = this;
    return { ...this.collector.finish(), indices, definitions, repetitions };
  }

  private addPage(header: PageHeader, body: Uint8Array, codec: CompressionCodec): void {
    const { dictionary_page_header: dictionary, data_page_header: v1, data_page_header_v2: v2 } = header;
    const { element } = this.leaf;
    if (dictionary) {
      const bytes = this.decompress(codec, body, header.uncompressed_page_size);
      this.dictionary = { start: this.collector.length, size: dictionary.num_values };
      collectValues({ bytes, count: dictionary.num_values, encoding: 'PLAIN' }, element, this.collector);
    } else if (v1) {
      let bytes = this.decompress(codec, body, header.uncompressed_page_size);
      for (const [levels, greatest] of this.levels) {
        if (greatest === 0) continue;
        const end = 4 + readerOf(bytes).view.getUint32(0, true);
        decodeHybrid(bytes.subarray(4, end), bitWidth(greatest), this.nextLevels(levels, v1.num_values));
        bytes = bytes.subarray(end);
      }
      this.addValues(bytes, v1.encoding, v1.num_values);
    } else if (v2) {
      const lengths = [v2.repetition_levels_byte_length, v2.definition_levels_byte_length];
      let end = 0;
      for (const [levels, greatest] of this.levels) {
        const bytes = body.subarray(end, end + (lengths.shift() ?? 0));
        if (greatest > 0) decodeHybrid(bytes, bitWidth(greatest), this.nextLevels(levels, v2.num_values));
        end += bytes.length;
      }
      const valueCodec = v2.is_compressed === false ? 'UNCOMPRESSED' : codec;
      const bytes = this.decompress(valueCodec, body.subarray(end), header.uncompressed_page_size - end);
      this.addValues(bytes, v2.encoding, v2.num_values);
    }
  }

  /** In the order that a page has them. */
  private get levels(): [levels: Int32Array, greatest: number][] {
    return [
      [this.repetitions, this.leaf.maxRepetition],
      [this.definitions, this.leaf.maxDefinition],
    ];
  }

  /** In a column that is not nested, each page's levels overwrite the last. Memory that is never written costs nothing. */
  private nextLevels(all: Int32Array, slots: number): Int32Array {
    if (!(slots >= 0 && this.filled + slots <= this.slots)) throw new Damage('a page is too long');
    const start = this.isNested ? this.filled : 0;
    return all.subarray(start, start + slots);
  }

  private addValues(bytes: Uint8Array, encoding: Encoding, slots: number): void {
    const { maxDefinition, element } = this.leaf;
    const definitions = this.nextLevels(this.definitions, slots);
    const count = countOf(definitions, maxDefinition);
    const [start, first] = [this.filled, this.collector.length];
    this.filled += slots;
    const usesDictionary = encoding.endsWith('_DICTIONARY');
    if (!usesDictionary) collectValues({ bytes, count, encoding }, element, this.collector);
    if (!this.indices && first === start && count === slots && this.collector.length === this.filled) return;

    this.indices ??= countFrom(0, new Int32Array(this.slots), start);
    const indices = this.indices.subarray(start, this.filled);
    if (usesDictionary) {
      const present = indices.subarray(0, count);
      if (bytes[0]) decodeHybrid(bytes.subarray(1), bytes[0], present);
      moveIntoDictionary(present, this.dictionary.start, this.dictionary.size);
    } else countFrom(first, indices, count);
    spread(indices, count, definitions, maxDefinition);
  }
}

/** Numbers the first `count` of the indices. */
function countFrom(first: number, indices: Int32Array, count: number): Int32Array {
  for (let i = 0; i < count; i++) indices[i] = first + i;
  return indices;
}

function countOf(levels: Int32Array, level: number): number {
  let count = 0;
  for (let slot = 0; slot < levels.length; slot++) if (levels[slot] === level) count++;
  return count;
}

function moveIntoDictionary(indices: Int32Array, start: number, size: number): void {
  for (let i = 0; i < indices.length; i++) {
    const entry = indices[i] ?? -1;
    if (entry < 0 || entry >= size) throw new Damage('a value is not in its dictionary');
    indices[i] = start + entry;
  }
}

/** Moves the first `count` indices to the slots that are defined: from the end, so that none is overwritten. */
function spread(indices: Int32Array, count: number, definitions: Int32Array, defined: number): void {
  for (let slot = indices.length - 1, left = count; slot >= left; slot--) {
    indices[slot] = definitions[slot] === defined ? (indices[--left] ?? -1) : -1;
  }
}
