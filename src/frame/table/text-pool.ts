import { constants, isAscii } from 'node:buffer';
import { isSharedArrayBuffer } from 'node:util/types';
import { runError } from '../../errors.js';
import { NO_ROOM } from './room.js';
import { bufferOf, copyBytes, copyLong, dataViewOf } from './word-at-a-time.js';

/** Past this many distinct values, looking for repeats costs more than it saves. */
const MAX_DISTINCT = 1 << 15;
const MAX_EXPECTED_BYTES = 2 ** 30;
const WINDOW_BYTES = 4096;
const MAX_BYTES = Math.min(constants.MAX_LENGTH, 2 ** 32 - 1);

/** A pool as plain data, for another thread. */
export interface PoolContents {
  readonly bytes: Uint8Array;
  readonly offsets: Uint32Array;
  readonly size: number;
  readonly distinct: boolean;
}

/** Strings as UTF-8, outside the JavaScript heap. Entry `code` lies from `offsets[code]` to `offsets[code + 1]`. */
export class TextPool {
  bytes: Buffer = Buffer.allocUnsafe(256);
  words = dataViewOf(this.bytes);
  offsets: Uint32Array = new Uint32Array(16);
  size = 0;
  /** Whether equal strings are sure to have one code. */
  distinct = true;
  /** An open hash table of codes plus one, at most half full. */
  private slots = new Uint16Array(16);
  private readonly decoded: (string | undefined)[] = [];
  /** The bytes from `windowStart` up to `windowEnd`, if they are ASCII. */
  private window: string | undefined;
  private windowStart = 0;
  private windowEnd = 0;

  constructor(private readonly room = NO_ROOM) {}

  /** A pool to read from, and not to add to. Nothing is copied. */
  static of({ bytes, offsets, size, distinct }: PoolContents): TextPool {
    return Object.assign(new TextPool(), {
      bytes: bufferOf(bytes),
      words: dataViewOf(bytes),
      offsets,
      size,
      distinct,
    });
  }

  contents(): PoolContents {
    const { bytes, offsets, size, distinct } = this;
    return { bytes, offsets, size, distinct };
  }

  /** Moves the pool to shared memory, unless it is there, so that other threads read it with no copy. */
  shared(): PoolContents {
    if (!isSharedArrayBuffer(this.bytes.buffer)) this.moveBytes(sharedBytes(this.start(this.size) + 4));
    if (!isSharedArrayBuffer(this.offsets.buffer)) this.moveOffsets(sharedOffsets(this.size + 2));
    return this.contents();
  }

  start(code: number): number {
    return this.offsets[code] ?? 0;
  }

  get(code: number): string {
    if (!this.distinct) return this.slice(code);
    while (this.decoded.length <= code) this.decoded.push(undefined);
    this.decoded[code] ??= this.decode(code);
    return this.decoded[code];
  }

  add(text: string): number {
    const start = this.reserve(text.length * 3);
    const { bytes } = this;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit > 0x7f) return this.commit(start, start + bytes.write(text, start));
      bytes[start + i] = unit;
    }
    return this.commit(start, start + text.length);
  }

  /** Adds valid UTF-8 without making a string of it. */
  addBytes(source: Uint8Array, from: number, to: number): number {
    const start = this.reserve(to - from);
    const { bytes } = this;
    if (to - from > 64) bytes.set(source.subarray(from, to), start);
    else for (let i = from, at = start; i < to; ) bytes[at++] = source[i++] ?? 0;
    return this.commit(start, start + to - from);
  }

  /** As `addBytes`, four bytes at a time. */
  addWords(source: DataView, from: number, to: number): number {
    const start = this.reserve(to - from);
    copyBytes(source, from, this.words, start, to - from);
    return this.commit(start, start + to - from);
  }

  /** Adds the entries of another pool, and gives the code that each has here. */
  addAll({ bytes, offsets, size }: PoolContents): Int32Array {
    const codes = new Int32Array(size);
    const words = dataViewOf(bytes);
    if (this.distinct) {
      for (let code = 0; code < size; code++)
        codes[code] = this.addWords(words, offsets[code] ?? 0, offsets[code + 1] ?? 0);
      return codes;
    }
    const used = bytes.subarray(0, offsets[size]);
    const start = this.reserve(used.length);
    copyLong(used, this.bytes, start);
    for (let code = 0; code < size; code++) codes[code] = this.endEntry(start + (offsets[code + 1] ?? 0));
    return codes;
  }

  /**
   * Makes room for so many values in all, if they are like those so far. Memory that is never written costs nothing.
   * It is shared, which spares `shared` a copy.
   */
  expect(count: number): void {
    if (count <= this.size) return;
    const bytes = Math.min(MAX_EXPECTED_BYTES, Math.ceil((1.1 * count * this.start(this.size)) / this.size));
    if (bytes > this.bytes.length) this.moveBytes(sharedBytes(bytes));
    if (count + 2 > this.offsets.length) this.moveOffsets(sharedOffsets(count + 2));
  }

  /** Values are mostly read in order, and slicing a string is several times faster than decoding each. */
  private slice(code: number): string {
    const start = this.start(code);
    const end = this.start(code + 1);
    if (start < this.windowStart || end > this.windowEnd) {
      const isInOrder = start >= this.windowStart && start < this.windowEnd + WINDOW_BYTES / 8;
      const windowEnd = isInOrder ? Math.min(end + WINDOW_BYTES, this.start(this.size)) : end;
      const bytes = isInOrder && this.bytes.subarray(start, windowEnd);
      // Set together, with no call between them in which the timeout of a pattern could cut this off.
      this.window = bytes && isAscii(bytes) ? bytes.toString('latin1') : undefined;
      this.windowStart = start;
      this.windowEnd = windowEnd;
    }
    return this.window?.slice(start - this.windowStart, end - this.windowStart) ?? this.decode(code);
  }

  private decode(code: number): string {
    return this.bytes.toString(undefined, this.start(code), this.start(code + 1));
  }

  private reserve(length: number): number {
    const used = this.start(this.size);
    if (used + length > this.bytes.length) {
      if (used + length > MAX_BYTES) {
        throw runError('a column holds more than 4 GB of text', {
          hint: 'set "engine: duckdb" on the stage',
        });
      }
      this.moveBytes(bufferOf(this.room.array(Uint8Array, Math.min(MAX_BYTES, (used + length) * 2))));
    }
    return used;
  }

  private moveBytes(to: Buffer): void {
    copyLong(this.bytes.subarray(0, this.start(this.size)), to, 0);
    this.bytes = to;
    this.words = dataViewOf(to);
  }

  private moveOffsets(to: Uint32Array): void {
    to.set(this.offsets.subarray(0, this.size + 1));
    this.offsets = to;
  }

  /** Makes an entry of the bytes just written, unless an equal one exists. */
  private commit(start: number, end: number): number {
    if (this.distinct) {
      if (this.size * 2 >= this.slots.length) this.growSlots();
      const slot = this.slotOf(start, end);
      const entry = this.slots[slot];
      if (entry) return entry - 1;
      this.slots[slot] = this.size + 1;
      this.distinct = this.size + 1 < MAX_DISTINCT;
    }
    return this.endEntry(end);
  }

  private endEntry(end: number): number {
    if (this.size + 2 > this.offsets.length)
      this.moveOffsets(this.room.array(Uint32Array, this.offsets.length * 2));
    this.offsets[this.size + 1] = end;
    return this.size++;
  }

  /** The slot that holds these bytes, or the free one where they belong. */
  private slotOf(start: number, end: number): number {
    const { slots, bytes } = this;
    let slot = hashBytes(bytes, start, end) & (slots.length - 1);
    for (let entry = slots[slot]; entry; entry = slots[slot]) {
      if (equalBytes(bytes, start, end, this.start(entry - 1), this.start(entry))) break;
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private growSlots(): void {
    this.slots = new Uint16Array(this.slots.length * 4);
    for (let code = 0; code < this.size; code++)
      this.slots[this.slotOf(this.start(code), this.start(code + 1))] = code + 1;
  }
}

function sharedBytes(length: number): Buffer {
  return Buffer.from(new SharedArrayBuffer(length));
}

function sharedOffsets(length: number): Uint32Array {
  return new Uint32Array(new SharedArrayBuffer(length * Uint32Array.BYTES_PER_ELEMENT));
}

/** FNV-1a, with its high bits folded into the low ones that tables use. */
export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ (bytes[i] ?? 0), 0x01000193);
  return hash ^ (hash >>> 15);
}

export function equalBytes(
  bytes: Uint8Array,
  start: number,
  end: number,
  otherStart: number,
  otherEnd: number,
): boolean {
  if (end - start !== otherEnd - otherStart) return false;
  for (let i = start, j = otherStart; i < end; ) if (bytes[i++] !== bytes[j++]) return false;
  return true;
}
