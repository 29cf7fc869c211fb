// How each type is written in a CSV field.

import { cellText } from '../../frame/expression/cast.js';
import { timeFormatter } from '../../frame/expression/strftime.js';
import { dayOf, MICROS_PER_SECOND, microsOf, timeOfDay } from '../../frame/expression/time.js';
import {
  type Cell,
  type ColumnType,
  type FullType,
  isNumberCell,
  isNumeric,
  isTemporal,
  zoneOf,
} from '../../frame/expression/types.js';
import type { Column } from '../../frame/table/table.js';
import type { TextPool } from '../../frame/table/text-pool.js';
import { NumberVector, TextVector, type Vector } from '../../frame/table/vector.js';
import { holdsByte } from '../../frame/table/word-at-a-time.js';
import { Byte } from '../text/byte.js';
import { SEPARATORS } from './detect.js';
import type { CsvWriteOptions } from './options.js';
import type { Output } from './output.js';
import { floatFormatter } from './python-float-format.js';

type CellWriter = (row: number) => void;

export interface ColumnToWrite extends FullType {
  readonly vector: Vector;
  /** Whether it is text in which no value needs quotes. */
  readonly isPlainText: boolean;
}

/** The quoting that a field needs. */
enum Need {
  nothing = 0,
  quotes = 1,
  /** Has the bit of `quotes` too. */
  doubledQuotes = 3,
}

const FORMULA = /^[=+\-@\t\r]/;

export class CellWriters {
  private readonly needOfByte = new Uint8Array(256);
  /** Whether all special characters are ASCII, so that text can be checked a byte at a time. */
  private readonly isAscii: boolean;
  private readonly sepWord: number;
  private readonly specialText: readonly string[];
  private readonly missing: string;
  private readonly searched = new WeakMap<TextPool, boolean>();
  /** Whether numbers and dates can be written without checking whether they need quotes. */
  private readonly isPlain: boolean;

  /** In a table of one column, any separator is quoted, so that a reader does not take it for the file's. */
  constructor(
    private readonly options: CsvWriteOptions,
    sep: string,
    columnCount: number,
  ) {
    this.specialText = ['"', '\r', '\n', ...sep, ...(columnCount === 1 ? SEPARATORS : [])];
    this.sepWord = Math.imul(sep.charCodeAt(0), 0x01010101);
    this.isAscii = this.specialText.every((char) => char < '\x80');
    for (const char of this.specialText)
      this.needOfByte[char.charCodeAt(0)] = char === '"' ? Need.doubledQuotes : Need.quotes;
    this.isPlain = !options.quoting && !/[-\d:.T]/.test(sep);
    this.missing = this.field(String(options.na_rep ?? ''));
  }

  name(name: string): string {
    const misleads = SEPARATORS.some((sep) => name.includes(sep)) || /^(?:sep=|[\s'])/i.test(name);
    return this.field(this.escaped(name), misleads || Boolean(this.options.quoting));
  }

  /** Finds once what all the parts of a column need to know. */
  prepare({ type, parameters, vector }: Column): ColumnToWrite {
    const isPlainText = vector instanceof TextVector && !this.holdsSpecialText(vector.pool);
    return { type, parameters, vector, isPlainText };
  }

  forColumn(column: ColumnToWrite, output: Output): CellWriter {
    const { options, missing } = this;
    const { type, vector } = column;
    const format = this.formatter(column);
    const isQuoted = options.quoting === 1 || (options.quoting === 2 && !isNumeric(type));
    const general: CellWriter = (row) => {
      const cell = vector.get(row);
      output.text(cell === null ? missing : this.field(format(cell), isQuoted));
    };
    if (vector instanceof TextVector && this.isAscii && !options.escape_formulas)
      return this.textWriter(vector, output, isQuoted, column.isPlainText);
    return (
      (vector instanceof NumberVector && this.isPlain && this.numberWriter(type, vector, output, general)) ||
      general
    );
  }

  private textWriter(
    { codes, pool }: TextVector,
    output: Output,
    isQuoted: boolean,
    isPlainText: boolean,
  ): CellWriter {
    const { missing } = this;
    const { bytes, words, offsets } = pool;
    const byWords = this.specialText.length === 4;
    const needsNothing = !isQuoted && isPlainText;
    return (row) => {
      const code = codes[row] ?? -1;
      if (code < 0) return output.text(missing);
      const start = offsets[code] ?? 0;
      const end = offsets[code + 1] ?? 0;
      if (needsNothing) return output.copy(words, start, end);
      const need =
        byWords && end - start >= 4 ? this.needOfWords(words, start, end) : this.needOf(bytes, start, end);
      if (need === Need.nothing && !isQuoted) return output.copy(words, start, end);
      output.byte(Byte.quote);
      if (need === Need.doubledQuotes) output.copyDoublingQuotes(bytes, start, end);
      else output.copy(words, start, end);
      return output.byte(Byte.quote);
    };
  }

  /** One search of all the bytes is many times quicker than a look at each value. */
  private holdsSpecialText(pool: TextPool): boolean {
    const bytes = pool.bytes.subarray(0, pool.start(pool.size));
    const holds = this.searched.get(pool) ?? this.specialText.some((char) => bytes.includes(char));
    this.searched.set(pool, holds);
    return holds;
  }

  /** Four bytes at a time, where the separator is the only special character besides quotes and line ends. */
  private needOfWords(words: DataView, start: number, end: number): Need {
    const { sepWord } = this;
    let quotes = 0;
    let others = 0;
    for (let at = start; at < end; at += 4) {
      // With `?:` among its arguments, V8 would not inline the call.
      const word = words.getInt32(Math.min(at, end - 4), true);
      quotes |= holdsByte(word, 0x22222222);
      others |= holdsByte(word, sepWord) | holdsByte(word, 0x0a0a0a0a) | holdsByte(word, 0x0d0d0d0d);
    }
    return quotes ? Need.doubledQuotes : others ? Need.quotes : Need.nothing;
  }

  private needOf(bytes: Uint8Array, start: number, end: number): Need {
    const { needOfByte } = this;
    let need: number = Need.nothing;
    for (let at = start; at < end; at++) need |= needOfByte[bytes[at] ?? 0] ?? 0;
    return need;
  }

  private numberWriter(
    type: ColumnType,
    { values }: NumberVector,
    output: Output,
    general: CellWriter,
  ): CellWriter | undefined {
    const { options, missing } = this;
    if (type === 'integer') {
      return (row) => {
        const value = values[row] ?? Number.NaN;
        if (Number.isSafeInteger(value)) output.integer(value);
        else if (Number.isNaN(value)) output.text(missing);
        else general(row);
      };
    }
    const point = (options.decimal ?? '.').charCodeAt(0);
    if (type === 'float' && !options.float_format && !this.specialText.includes(options.decimal ?? '.')) {
      return (row) => {
        const value = values[row] ?? Number.NaN;
        if (!output.shortFloat(value, point) && !output.longFloat(value, point)) general(row);
      };
    }
    if (options.date_format !== undefined) return undefined;
    if (type === 'date') return (row) => output.date(values[row] ?? Number.NaN) || general(row);
    if (type !== 'datetime') return undefined;
    return (row) => {
      const micros = values[row] ?? Number.NaN;
      const seconds = timeOfDay(micros) / MICROS_PER_SECOND;
      if (Number.isInteger(seconds) && output.date(dayOf(micros))) {
        output.pair(Byte.letterT, Math.floor(seconds / 3600));
        output.pair(Byte.colon, Math.floor(seconds / 60) % 60);
        output.pair(Byte.colon, seconds % 60);
      } else general(row);
    };
  }

  private formatter(column: FullType): (cell: Cell) => string {
    const { type } = column;
    const { date_format, float_format, decimal = '.' } = this.options;
    if (type === 'float') {
      const format = float_format === undefined ? shortestFloat : floatFormatter(float_format);
      return (cell) => {
        const text = typeof cell === 'number' && Number.isFinite(cell) ? format(cell) : cellText(cell, type);
        return decimal === '.' ? text : text.replace('.', decimal);
      };
    }
    if (isTemporal(type) && date_format !== undefined) {
      const format = timeFormatter(date_format, type === 'instant' ? zoneOf(column) : null);
      return (cell) => (isNumberCell(cell) ? format(type === 'date' ? microsOf(Number(cell)) : cell) : '');
    }
    return (cell) => (typeof cell === 'string' ? this.escaped(cell) : cellText(cell, type));
  }

  private escaped(text: string): string {
    return this.options.escape_formulas && FORMULA.test(text) ? `'${text}` : text;
  }

  private field(text: string, isQuoted = false): string {
    return isQuoted || this.specialText.some((char) => text.includes(char))
      ? `"${text.replaceAll('"', '""')}"`
      : text;
  }
}

/** Past 2^53, JavaScript pads with zeros, which would be read back as the digits of an integer. */
function shortestFloat(value: number): string {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}
