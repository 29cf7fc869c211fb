// The fast path for well-formed records. It makes no strings, and leaves anything irregular to csv-parse.

import { copyLong, findByteOrControl } from '../../frame/table/word-at-a-time.js';
import { MAX_FIELD_BYTES } from '../limits.js';
import { Byte } from '../text/byte.js';
import { isBlank, type RowBlock } from './row-block.js';
import { longRowError } from './row-errors.js';
import type { CsvSyntax } from './syntax.js';

export function canScan({ sep, quote = '"', skipInitialSpace }: CsvSyntax): boolean {
  return Buffer.byteLength(sep + quote) === 2 && !skipInitialSpace;
}

export class Scanner {
  /**
   * Set on meeting irregular quotes, or what may be a comment or an escape. `rest` and `line` then start at a record.
   */
  needsFallback = false;
  private bytes = Buffer.alloc(1);
  private length = 0;
  private position = 0;
  /** How much was pending when a record last proved incomplete. A long one is not scanned again for each chunk. */
  private tried = 0;
  private readonly sep: number;
  private readonly quote: number;
  private readonly unsupportedCharacters: readonly string[];

  constructor(
    syntax: CsvSyntax,
    private readonly block: RowBlock,
    public line: number,
  ) {
    this.sep = syntax.sep.charCodeAt(0);
    this.quote = syntax.quote?.charCodeAt(0) ?? -1;
    this.unsupportedCharacters = [syntax.comment, syntax.escape].flatMap((char) =>
      [...(char ?? '')].slice(0, 1),
    );
  }

  get rest(): Buffer {
    return this.bytes.subarray(this.position, this.length);
  }

  /** Yields whenever the block has rows, which must be taken out before it goes on. No chunk means the end. */
  *feed(chunk?: Buffer): Generator<RowBlock> {
    if (chunk) this.append(chunk);
    this.needsFallback = this.unsupportedCharacters.some((char) => this.rest.includes(char));
    if (this.needsFallback) return;
    if (chunk && this.length < Math.min(2 * this.tried, MAX_FIELD_BYTES)) return;
    const { block } = this;
    block.use(this.bytes);
    for (let more = true; more; ) {
      this.scan(chunk === undefined);
      more = block.isFull && !block.isLast;
      if (block.rowCount > 0) yield block;
      block.clear();
    }
    this.tried = this.length - this.position;
    if (this.tried > MAX_FIELD_BYTES && !this.needsFallback && !block.isLast)
      throw longRowError(block.fileName, this.line);
  }

  private append(chunk: Buffer): void {
    const { rest } = this;
    this.length = rest.length + chunk.length;
    const isTooSmall = this.length + 8 > this.bytes.length;
    if (isTooSmall) this.bytes = Buffer.allocUnsafe(2 * this.length + 8);
    if (isTooSmall || this.position > 0) rest.copy(this.bytes);
    copyLong(chunk, this.bytes, rest.length);
    this.position = 0;
    // A sentinel, so that the inner loops need not check for the end of the buffer.
    this.bytes[this.length] = Byte.lf;
  }

  private scan(isEnd: boolean): void {
    const { bytes, length, sep, quote, block } = this;
    const { words, bounds, width } = block;
    let at = this.position;
    while (at < length && !block.isFull) {
      const base = 2 * width * block.rowCount;
      const startsQuoted = bytes[at] === quote;
      let count = 0;
      let lineEnds = 1;
      let overflows = false;
      let hasDoubledQuotes = false;
      let byte = sep;
      for (; byte === sep; at++, count++) {
        let start = at;
        let end: number;
        byte = bytes[at] ?? Byte.lf;
        if (byte === quote) {
          for (start = ++at; ; at++) {
            at = findByteOrControl(words, at, quote);
            byte = bytes[at] ?? Byte.lf;
            if (byte === quote) {
              if (bytes[at + 1] !== quote) break;
              hasDoubledQuotes = true;
              at++;
            } else {
              if (at >= length) {
                this.needsFallback = isEnd;
                return;
              }
              if (byte === Byte.cr || (byte === Byte.lf && bytes[at - 1] !== Byte.cr)) lineEnds++;
            }
          }
          end = at++;
          byte = bytes[at] ?? Byte.lf;
          if (byte !== sep && byte !== Byte.lf && byte !== Byte.cr) {
            this.needsFallback = true;
            return;
          }
        } else {
          for (; ; at++) {
            at = findByteOrControl(words, at, sep);
            byte = bytes[at] ?? Byte.lf;
            if (byte === sep || byte === Byte.lf || byte === Byte.cr) break;
          }
          end = at;
        }
        if (count < width) {
          bounds[base + 2 * count] = start;
          bounds[base + 2 * count + 1] = end;
        } else overflows ||= !isBlank(bytes, start, end);
      }
      if (byte === Byte.cr && bytes[at] === Byte.lf) at++;
      if (at > length && !isEnd) return;
      if (hasDoubledQuotes) this.undoubleQuotes(base, Math.min(count, width));
      block.endRecord(count, this.line, overflows, startsQuoted);
      this.line += lineEnds;
      this.position = Math.min(at, length);
    }
  }

  /** In place, so only once the record is known to be whole. */
  private undoubleQuotes(base: number, count: number): void {
    const { bytes, quote } = this;
    const { bounds } = this.block;
    for (let field = base; field < base + 2 * count; field += 2) {
      const end = bounds[field + 1] ?? 0;
      let to = bounds[field] ?? 0;
      if (to <= this.position || bytes[to - 1] !== quote) continue;
      for (let from = to; from < end; from++) {
        const byte = bytes[from] ?? 0;
        bytes[to++] = byte;
        if (byte === quote) from++;
      }
      bounds[field + 1] = to;
    }
  }
}
