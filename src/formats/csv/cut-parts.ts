// Cuts a file's text into parts for threads to scan.
import { copyLong } from '../../frame/table/word-at-a-time.js';
import type { Rooms } from '../../threads/rooms.js';
import { Byte } from '../text/byte.js';
import type { CsvSyntax } from './syntax.js';

/** Little enough for the processor's cache. */
const SLICE_BYTES = 1 << 18;
/** How far back to look for a quote that opens a field. */
const SEARCH_BYTES = 1 << 15;

export function* slicesOf(bytes: Uint8Array): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += SLICE_BYTES)
    yield Buffer.from(bytes.buffer, bytes.byteOffset + at, Math.min(SLICE_BYTES, bytes.length - at));
}

export class PartCutter {
  constructor(
    private readonly syntax: CsvSyntax,
    private readonly size: number,
    private readonly rooms: Rooms,
  ) {}

  /** If the chunks end in an error, all that came before it is given first. */
  async *cut(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let buffer = this.buffer();
    let length = 0;
    try {
      for await (let chunk of chunks) {
        while (chunk.length > 0) {
          const copied = copyLong(chunk.subarray(0, buffer.length - length), buffer, length);
          chunk = chunk.subarray(copied);
          length += copied;
          if (length < buffer.length) continue;
          const part = buffer.subarray(0, likelyLastRecord(buffer, this.syntax));
          const rest = buffer.subarray(part.length);
          buffer = this.buffer();
          length = copyLong(rest, buffer, 0);
          yield part;
        }
      }
    } catch (error) {
      yield buffer.subarray(0, length);
      throw error;
    }
    yield buffer.subarray(0, length);
  }

  /** Call it when no thread reads the part any more. */
  release(part: Buffer): void {
    this.rooms.giveBack(part);
  }

  private buffer(): Buffer {
    return Buffer.from(this.rooms.take(this.size).buffer);
  }
}

/** Where the last record probably starts. A wrong guess only wastes work: see `readInParts`. */
function likelyLastRecord(bytes: Buffer, syntax: CsvSyntax): number {
  const quote = syntax.quote?.charCodeAt(0);
  const ends: unknown[] = [syntax.sep.charCodeAt(0), Byte.lf, Byte.cr];
  let isQuoted: boolean | undefined;
  for (let at = bytes.length - 2; at >= Math.max(0, bytes.length - SEARCH_BYTES); at--) {
    if (bytes[at] === Byte.lf && isQuoted === false) return at + 1;
    if (bytes[at] !== quote) continue;
    const opens = ends.includes(bytes[at - 1]) && !ends.includes(bytes[at + 1]) && bytes[at + 1] !== quote;
    if (opens) isQuoted = false;
    else if (isQuoted !== undefined) isQuoted = !isQuoted;
  }
  // Failing a line end, csv-parse needs at least whole characters.
  return bytes.lastIndexOf(Byte.lf) + 1 || bytes.findLastIndex((byte) => (byte & 0xc0) !== 0x80);
}
