import { NO_ROOM } from '../../frame/table/room.js';
import { type PoolContents, TextPool } from '../../frame/table/text-pool.js';
import { TextVector } from '../../frame/table/vector.js';
import type { Cells } from './row-block.js';

const MAX_SLOTS = 1 << 12;

/** A `TextVector` as plain data. */
export interface TextPart {
  readonly codes: Int32Array;
  readonly pool: PoolContents;
}

/**
 * Gathers one column of blocks as text. An empty cell is missing. Most columns repeat a few values, so it first
 * tries a recent value with the same first and last four bytes, which spares the pool from hashing every byte.
 */
export class TextCollector {
  length = 0;
  private codes: Int32Array;
  private readonly pool: TextPool;
  /** For each slot: a value's length, first word, last word and code. */
  private readonly recent: Int32Array;

  constructor(
    private readonly position: number,
    expectedRows = 0,
    looksForRepeats = true,
    room = NO_ROOM,
  ) {
    this.pool = new TextPool(room);
    this.pool.distinct = looksForRepeats;
    this.codes = room.array(Int32Array, expectedRows);
    this.recent = room.array(Int32Array, 4 * (expectedRows > MAX_SLOTS ? MAX_SLOTS : 16)).fill(0);
  }

  get looksForRepeats(): boolean {
    return this.pool.distinct;
  }

  take({ words, bounds, width, rowCount }: Cells): void {
    const end = this.reserve(rowCount);
    const { codes, pool, recent } = this;
    const mask = recent.length - 4;
    const wasDistinct = pool.distinct;
    for (let row = this.length, at = 2 * this.position; row < end; row++, at += 2 * width) {
      const from = bounds[at] ?? 0;
      const length = (bounds[at + 1] ?? 0) - from;
      if (length === 0 || !pool.distinct) {
        codes[row] = length === 0 ? -1 : pool.addWords(words, from, from + length);
        continue;
      }
      const first = words.getInt32(from, true) << (length < 4 ? 32 - 8 * length : 0);
      const last = length > 4 ? words.getInt32(from + length - 4, true) : 0;
      const slot = (Math.imul(Math.imul(first, 0x9e3779b1) ^ (last + length), 0x85ebca6b) >>> 18) & mask;
      let code = recent[slot + 3] ?? 0;
      let isSame = recent[slot] === length && recent[slot + 1] === first && recent[slot + 2] === last;
      for (let middle = 4, start = pool.offsets[code] ?? 0; isSame && middle < length - 4; middle += 4) {
        isSame = words.getInt32(from + middle, true) === pool.words.getInt32(start + middle, true);
      }
      if (!isSame) {
        code = pool.addWords(words, from, from + length);
        recent[slot] = length;
        recent[slot + 1] = first;
        recent[slot + 2] = last;
        recent[slot + 3] = code;
      }
      codes[row] = code;
    }
    this.length = end;
    if (wasDistinct && !pool.distinct) pool.expect(codes.length);
  }

  append(part: TextPart): void {
    const end = this.reserve(part.codes.length);
    const { codes, pool, length } = this;
    const wasDistinct = pool.distinct;
    const codeHere = pool.addAll(part.pool);
    for (let row = length; row < end; row++) {
      const code = part.codes[row - length] ?? -1;
      codes[row] = code < 0 ? -1 : (codeHere[code] ?? -1);
    }
    this.length = end;
    if (wasDistinct && !pool.distinct) pool.expect(codes.length);
  }

  push(text: string | null): void {
    this.reserve(1);
    this.codes[this.length++] = text === null ? -1 : this.pool.add(text);
  }

  finish(): TextVector {
    return new TextVector(this.codes.subarray(0, this.length), this.pool);
  }

  private reserve(rows: number): number {
    const end = this.length + rows;
    if (end > this.codes.length) {
      const larger = new Int32Array(2 * end);
      larger.set(this.codes);
      this.codes = larger;
    }
    return end;
  }
}
