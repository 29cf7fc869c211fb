import { Byte } from './byte.js';

/** Counts the line ends (LF, CRLF or CR) in a stream of chunks. */
export class LineCounter {
  /** The line that the next byte is on. */
  line = 1;
  private afterCr = false;

  /** Stops where line `until` starts, and returns how many bytes that took. */
  pass(bytes: Uint8Array, until = Infinity): number {
    let { line, afterCr } = this;
    let at = 0;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === Byte.lf && afterCr) afterCr = false;
      else if (line >= until) break;
      else {
        afterCr = byte === Byte.cr;
        if (afterCr || byte === Byte.lf) line++;
      }
    }
    this.line = line;
    this.afterCr = afterCr;
    return at;
  }
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1))
    if (text[at + 1] !== '\n') count++;
  return count;
}

/** The chunks from the start of a line on. */
export async function* fromLine(chunks: AsyncIterable<Buffer>, line: number): AsyncGenerator<Buffer> {
  const counter = new LineCounter();
  let hasStarted = false;
  for await (const chunk of chunks) {
    const rest: Buffer = hasStarted ? chunk : chunk.subarray(counter.pass(chunk, line));
    hasStarted ||= rest.length > 0;
    if (hasStarted) yield rest;
  }
}

/** Limits how many chunks of nothing but line ends are held back, so that they cannot fill the memory. */
const MAX_HELD_CHUNKS = 64;

/** The chunks without the line ends that close the last of them. */
export async function* withoutLastLineEnds(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const held: Buffer[] = [];
  for await (const chunk of chunks) {
    const end = chunk.findLastIndex((byte) => byte !== Byte.lf && byte !== Byte.cr) + 1;
    if (end > 0 || held.length > MAX_HELD_CHUNKS) yield* [...held.splice(0), chunk.subarray(0, end)];
    if (end < chunk.length) held.push(Buffer.from(chunk.subarray(end)));
  }
}
