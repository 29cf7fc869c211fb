// Parses JSON values from a window of bytes. JSON.parse would round long integers, and needs the file as one string.

import { runError, type StagerunError } from '../../errors.js';
import { structOf } from '../../frame/expression/struct.js';
import { type Cell, toInteger } from '../../frame/expression/types.js';
import { MAX_FIELD_BYTES, MAX_NESTING, megabytes } from '../limits.js';
import { Kind, type RawColumn } from '../raw-column.js';
import { Byte } from '../text/byte.js';
import { closerOf, digitsEnd, hintFor, isWordByte, Token } from './tokens.js';

const NUMBER = /^-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
/** NaN and Infinity are not JSON, but Python writes them. */
const WORDS = new Map<string, Cell>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['NaN', null],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
]);
const LONE_SURROGATE = /\p{Surrogate}/u;

export class Parser {
  line = 1;
  protected bytes: Buffer = Buffer.alloc(0);
  protected at = 0;
  /** Whether `bytes` reaches the end of the file. */
  protected isLast = false;
  private hasEscape = false;

  constructor(readonly fileName: string) {}

  /** Skips white space, and gives the next byte without taking it. */
  peek(): number {
    for (const { bytes } = this; ; this.at++) {
      const byte = bytes[this.at] ?? Token.end;
      if (byte === Byte.lf || (byte === Byte.cr && bytes[this.at + 1] !== Byte.lf)) this.line++;
      else if (byte !== Byte.space && byte !== Token.tab && byte !== Byte.cr) return byte;
    }
  }

  take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  expect(byte: number): void {
    if (!this.take(byte)) throw this.unexpected(`"${String.fromCharCode(byte)}"`);
  }

  /** After an item: takes a comma, or else the bracket that closes the items. */
  hasMore(close: number): boolean {
    if (this.take(Byte.comma)) return true;
    if (this.take(close)) return false;
    throw this.unexpected(`"," or "${String.fromCharCode(close)}"`);
  }

  /** Calls `visit` at each item of the list or the object that comes next. */
  items(open: number, visit: (index: number) => void): void {
    this.expect(open);
    if (this.take(closerOf(open))) return;
    let index = 0;
    do visit(index++);
    while (this.hasMore(closerOf(open)));
  }

  key(): string {
    if (this.peek() !== Byte.quote) throw this.unexpected('a key in double quotes');
    const key = this.decode(this.skipString());
    this.expect(Byte.colon);
    return key;
  }

  /**
   * Takes the key if it is written exactly like this, quotes included. That saves decoding the same keys in every row.
   */
  takeKey(written: Uint8Array): boolean {
    this.peek();
    const { bytes, at } = this;
    for (let i = 0; i < written.length; i++) if (bytes[at + i] !== written[i]) return false;
    this.at += written.length;
    this.expect(Byte.colon);
    return true;
  }

  cell(column: RawColumn, row: number): void {
    const first = this.peek();
    if (first === Byte.quote) {
      const start = this.skipString();
      if (this.hasEscape) column.add(row, Kind.text, this.decode(start));
      else column.addBytes(row, Kind.text, this.bytes, start + 1, this.at - 1);
      return;
    }
    const start = this.at;
    const kind = this.skipPlainNumber();
    if (kind) {
      column.addBytes(row, kind, this.bytes, start, this.at);
      return;
    }
    const value = this.value(1);
    if (value === null) column.add(row, 0, null);
    else if (typeof value === 'object') column.addNested(row, value);
    else
      column.addBytes(
        row,
        typeof value === 'boolean' ? Kind.boolean : Kind.float,
        this.bytes,
        start,
        this.at,
      );
  }

  value(depth = 0): Cell {
    const first = this.peek();
    if (first === Byte.quote) return this.decode(this.skipString());
    if (first !== Token.openList && first !== Token.openObject) return this.word();
    if (depth > MAX_NESTING) {
      throw this.error(
        `has more than ${MAX_NESTING} levels of nesting, which is the limit`,
        'flatten the values',
      );
    }
    if (first === Token.openList) {
      const list: Cell[] = [];
      this.items(first, () => list.push(this.value(depth + 1)));
      return list;
    }
    const members = new Map<string, Cell>();
    this.items(first, () => {
      const key = this.key();
      if (members.has(key)) throw this.repeated(key);
      members.set(key, this.value(depth + 1));
    });
    return structOf([...members]);
  }

  error(fault: string, hint?: string): StagerunError {
    return runError(`"${this.fileName}" ${fault}`, {
      hint,
      position: { file: this.fileName, line: this.line },
    });
  }

  repeated(key: string): StagerunError {
    return this.error(
      `has the key ${JSON.stringify(key)} twice in one object`,
      'remove or rename one of them',
    );
  }

  /** Shows what was found only if it is punctuation, since the data may be confidential. */
  unexpected(expected: string): StagerunError {
    const byte = this.peek();
    if (byte === Token.end) return this.cutOff();
    const char = String.fromCharCode(byte);
    const found = /[!-/:-@[-`{-~]/.test(char) ? JSON.stringify(char) : 'other text';
    return this.error(`is not valid JSON: expected ${expected}, but found ${found}`, hintFor(char));
  }

  private cutOff(): StagerunError {
    if (this.isLast)
      return this.error('is cut off: it ends in the middle of a JSON value', 'copy or download it again');
    return this.error(
      `has a row of more than ${megabytes(MAX_FIELD_BYTES)}, which is the limit`,
      'if the rows are inside it, name their key in "record_path"',
    );
  }

  /** Returns where the opening quote is. */
  private skipString(): number {
    const { bytes, at: start } = this;
    let at = start + 1;
    this.hasEscape = false;
    for (let byte = bytes[at]; byte !== Byte.quote; byte = bytes[++at]) {
      if (byte === undefined) throw this.cutOff();
      if (byte < Byte.space) {
        const fault =
          byte === Byte.lf || byte === Byte.cr ? 'is not closed on its line' : 'holds a control character';
        throw this.error(
          `is not valid JSON: a string ${fault}`,
          'write a line break as \\n, and a tab as \\t',
        );
      }
      if (byte !== Token.backslash) continue;
      this.hasEscape = true;
      at++;
    }
    this.at = at + 1;
    return start;
  }

  private decode(start: number): string {
    if (!this.hasEscape) return this.bytes.toString(undefined, start + 1, this.at - 1);
    let text: string;
    try {
      text = JSON.parse(this.bytes.toString(undefined, start, this.at));
    } catch {
      throw this.error('is not valid JSON: a string has an unknown escape', 'write a backslash as \\\\');
    }
    if (!LONE_SURROGATE.test(text)) return text;
    throw this.error(
      'has a string with half of a character',
      'remove the lone escape between \\ud800 and \\udfff',
    );
  }

  /** The common case, `-12.5`, without making a string. Gives its kind, or 0 with nothing taken. */
  private skipPlainNumber(): number {
    const { bytes } = this;
    const start = bytes[this.at] === Byte.minus ? this.at + 1 : this.at;
    const point = digitsEnd(bytes, start);
    const end = bytes[point] === Byte.point ? digitsEnd(bytes, point + 1) : point;
    const hasLeadingZero = bytes[start] === Byte.zero && point > start + 1;
    if (point === start || end === point + 1 || hasLeadingZero || isWordByte(bytes[end])) return 0;
    this.at = end;
    return end > point ? Kind.float : Kind.integer;
  }

  private word(): Cell {
    let end = this.at;
    while (isWordByte(this.bytes[end])) end++;
    const word = this.bytes.toString('latin1', this.at, end);
    const number = NUMBER.exec(word);
    if (!number && !WORDS.has(word)) {
      if (end === this.bytes.length) throw this.cutOff();
      if (!/^-?0\d/.test(word)) throw this.unexpected('a value');
      throw this.error('is not valid JSON: a number starts with a zero', 'put a code in double quotes');
    }
    this.at = end;
    if (!number) return WORDS.get(word) ?? null;
    return word.length < 16 || number[1] || number[2] ? Number(word) : toInteger(BigInt(word));
  }
}
