export const LF = 0x0a;
export const CR = 0x0d;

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
      if (byte === LF && afterCr) afterCr = false;
      else if (line >= until) break;
      else {
        afterCr = byte === CR;
        if (afterCr || byte === LF) line++;
      }
    }
    this.line = line;
    this.afterCr = afterCr;
    return at;
  }
}

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
