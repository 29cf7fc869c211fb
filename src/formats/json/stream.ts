// Moves the parser's window along a file, so that one row at a time is in it, whole.

import { checkMemory, MAX_FIELD_BYTES } from '../limits.js';
import { Byte } from '../text/byte.js';
import { Parser } from './parser.js';
import { closerOf, Token } from './tokens.js';

/** Return false to stop reading. */
type Visit = (index: number) => boolean | undefined;

export class JsonStream extends Parser {
  /** A carriage return at the end of a chunk, kept until the next shows whether a line feed follows. */
  private held: Uint8Array = new Uint8Array();

  constructor(
    fileName: string,
    private readonly chunks: AsyncGenerator<Buffer>,
  ) {
    super(fileName);
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  /** As `peek`, however far away the byte is. */
  async next(): Promise<number> {
    while (this.peek() === Token.end && !this.isLast) await this.extend();
    return this.peek();
  }

  /** Brings the next value into the window. */
  async fetchValue(): Promise<void> {
    await this.fetch(Byte.comma);
  }

  /** Calls `visit` at each item of the list or object that comes next. False if it stopped. */
  async eachItem(open: number, visit: Visit): Promise<boolean> {
    if (!(await this.enter(open))) return true;
    for (let index = 0; ; index++) {
      if (!this.holds(Byte.comma)) await this.fetch(Byte.comma);
      if (visit(index) === false) return false;
      if (this.peek() === Token.end) await this.next();
      if (!this.hasMore(closerOf(open))) return true;
    }
  }

  /** Calls `visit` at each value, up to the end of the file. */
  async eachValue(visit: Visit): Promise<void> {
    for (let index = 0; this.peek() !== Token.end || (await this.next()) !== Token.end; index++) {
      if (!this.holds(Byte.comma)) await this.fetch(Byte.comma);
      if (visit(index) === false) return;
    }
  }

  /** The keys of the object that comes next, whose values may be of any size. The caller takes each value. */
  async *keys(): AsyncGenerator<string> {
    if (!(await this.enter(Token.openObject))) return;
    const seen = new Set<string>();
    do {
      await this.fetch(Byte.colon);
      const key = this.key();
      if (seen.has(key)) throw this.repeated(key);
      seen.add(key);
      await this.next();
      yield key;
      await this.next();
    } while (this.hasMore(Token.closeObject));
  }

  /** Passes a value of any size. Gives the first byte of its first item, if it is a list that has one. */
  async skipValue(): Promise<number | undefined> {
    const open = await this.next();
    let firstItem: number | undefined;
    if (open === Token.openList || open === Token.openObject) {
      await this.eachItem(open, () => {
        if (open === Token.openObject) this.key();
        else firstItem ??= this.peek();
        this.value(1);
        return true;
      });
    } else {
      await this.fetchValue();
      this.value();
    }
    return firstItem;
  }

  /** False if there are no items. */
  private async enter(open: number): Promise<boolean> {
    await this.next();
    this.expect(open);
    await this.next();
    return !this.take(closerOf(open));
  }

  /** Past the limit it gives up. The parser then reports the first fault, or else the size. */
  private async fetch(stop: number): Promise<void> {
    await this.next();
    while (!this.isLast && this.bytes.length - this.at <= MAX_FIELD_BYTES && !this.holds(stop))
      await this.extend();
  }

  /** Whether the window reaches the next `stop` outside brackets, or the bracket that ends the item. */
  private holds(stop: number): boolean {
    const { bytes } = this;
    let depth = 0;
    for (let at = this.at; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === Byte.quote) {
        for (at++; at < bytes.length && bytes[at] !== Byte.quote; at++)
          if (bytes[at] === Token.backslash) at++;
      } else if (byte === Token.openList || byte === Token.openObject) depth++;
      else if (
        byte === Token.closeList || byte === Token.closeObject ? --depth <= 0 : byte === stop && depth === 0
      )
        return true;
    }
    return false;
  }

  /** At least doubles what is unread, so that a long row is not scanned again and again. */
  private async extend(): Promise<void> {
    checkMemory(this.fileName);
    const unread = this.bytes.subarray(this.at);
    const parts = [unread, this.held];
    for (
      let wanted = Math.min(unread.length, MAX_FIELD_BYTES - unread.length);
      wanted >= 0 && !this.isLast;
    ) {
      const chunk = await this.chunks.next();
      if (chunk.done) this.isLast = true;
      else {
        parts.push(Buffer.from(chunk.value));
        wanted -= chunk.value.length;
      }
    }
    const bytes = Buffer.concat(parts);
    const end = bytes.at(-1) === Byte.cr && !this.isLast ? bytes.length - 1 : bytes.length;
    [this.bytes, this.held, this.at] = [bytes.subarray(0, end), bytes.subarray(end), 0];
  }
}
