import { StagerunError } from '../../errors.js';
import { dataViewOf } from '../../frame/table/word-at-a-time.js';
import type { Log } from '../../log.js';
import { counted } from '../../messages.js';
import { Byte } from '../text/byte.js';
import type { CsvLayout } from './layout.js';
import { raggedRow } from './row-errors.js';

/** Few enough for the processor's cache to hold while each column is taken out. */
export const FIELDS_PER_BLOCK = 1 << 14;
const MAX_WARNINGS = 5;

/** What a column's collector needs of a block. */
export type Cells = Pick<RowBlock, 'bytes' | 'words' | 'bounds' | 'width' | 'rowCount'>;

/** What a block has seen so far. */
export interface RowCounts {
  readonly rows: number;
  readonly emptyRows: number;
  readonly badRows: number;
  readonly shortRows: number;
}

/**
 * Some rows of a file, as offsets into `bytes`. Both parsers fill it, and it alone decides which records are rows.
 * Field `column` of `row` lies from `bounds[i]` to `bounds[i + 1]`, where `i` is `2 * (row * width + column)`.
 */
export class RowBlock {
  bytes: Buffer = Buffer.alloc(0);
  words = dataViewOf(this.bytes);
  readonly width: number;
  readonly bounds: Int32Array;
  /** The line on which each row starts. */
  readonly lines: Float64Array;
  rowCount = 0;
  /** The rows in earlier blocks. */
  firstRow = 0;
  private emptyRows = 0;
  private badRows = 0;
  private shortRows = 0;
  private readonly skippedLines: ReadonlySet<number> | undefined;

  constructor(
    private readonly layout: CsvLayout,
    readonly fileName: string,
    /** The line before the footer. */
    readonly lastLine: number,
    private readonly log: Log,
  ) {
    this.width = layout.names.length;
    this.lines = new Float64Array(Math.max(16, Math.floor(FIELDS_PER_BLOCK / this.width)));
    this.bounds = new Int32Array(2 * this.width * this.lines.length);
    this.skippedLines = layout.skippedLines.length > 0 ? new Set(layout.skippedLines) : undefined;
  }

  get isFull(): boolean {
    return this.rowCount === this.lines.length || this.isLast;
  }

  /** Whether `nrows` is reached. */
  get isLast(): boolean {
    return this.firstRow + this.rowCount >= this.layout.maxRows;
  }

  /** Four bytes must be readable from the start of every field. */
  use(bytes: Buffer): void {
    this.bytes = bytes;
    this.words = dataViewOf(bytes);
  }

  clear(): void {
    this.firstRow += this.rowCount;
    this.rowCount = 0;
  }

  skips(line: number): boolean {
    return line > this.lastLine || (this.skippedLines?.has(line) ?? false);
  }

  /**
   * Keeps, skips or rejects the record whose first fields were just put in the next row's bounds. `overflows` says that
   * a field beyond the width is not blank. A record that starts with a quote was written on purpose, so `"",,` is a
   * row.
   */
  endRecord(count: number, line: number, overflows: boolean, startsQuoted: boolean): void {
    const { layout, width, bounds } = this;
    if (this.skips(line)) return;
    const base = 2 * width * this.rowCount;
    if (!overflows && !startsQuoted && this.isEmpty(base, Math.min(count, width))) {
      this.emptyRows++;
      if (layout.keepsEmptyRows === 'none') return;
      bounds.fill(0, base + 2 * count, base + 2 * width);
    } else if (count !== width && (overflows || count !== layout.paddedCount)) {
      if (layout.onBadLines !== 'pad' || overflows || count > layout.paddedCount) {
        this.reject(count, line);
        return;
      }
      if (count < width) this.shortRows++;
      bounds.fill(0, base + 2 * count, base + 2 * width);
    }
    this.lines[this.rowCount++] = line;
  }

  counts(): RowCounts {
    const { emptyRows, badRows, shortRows } = this;
    return { rows: this.firstRow + this.rowCount, emptyRows, badRows, shortRows };
  }

  /** Whether the counts of another block are all there is to know of these lines: none is skipped or warned of. */
  canAdd({ badRows }: RowCounts, line: number, lineCount: number): boolean {
    const { onBadLines, skippedLines } = this.layout;
    const end = line + lineCount;
    return (
      (badRows === 0 || onBadLines === 'skip' || this.badRows >= MAX_WARNINGS) &&
      end - 1 <= this.lastLine &&
      !skippedLines.some((skipped) => skipped >= line && skipped < end)
    );
  }

  add({ rows, emptyRows, badRows, shortRows }: RowCounts): void {
    this.firstRow += rows;
    this.emptyRows += emptyRows;
    this.badRows += badRows;
    this.shortRows += shortRows;
  }

  /** Logs the rows that were skipped. */
  report(): void {
    const { fileName, log, emptyRows, badRows, shortRows } = this;
    const { keepsEmptyRows, onBadLines } = this.layout;
    if (emptyRows > 0 && keepsEmptyRows === 'none') {
      log.info(
        `${fileName}: skipped ${counted(emptyRows, 'empty row')} ("skip_blank_lines: false" keeps them)`,
      );
    } else if (emptyRows > 0 && keepsEmptyRows === 'between') {
      log.info(
        `${fileName}: read ${counted(emptyRows, 'empty line')} as missing ("skip_blank_lines: true" skips them)`,
      );
    }
    if (shortRows > 0) log.info(`${fileName}: filled ${counted(shortRows, 'short row')} with missing values`);
    const message = `${fileName}: skipped ${counted(badRows, 'row')} with too many or too few fields`;
    if (onBadLines === 'skip' && badRows > 0) log.info(message);
    else if (badRows > MAX_WARNINGS) log.warn({ message });
  }

  private isEmpty(base: number, count: number): boolean {
    const { bytes, bounds } = this;
    for (let at = base; at < base + 2 * count; at += 2) {
      if (!isBlank(bytes, bounds[at] ?? 0, bounds[at + 1] ?? 0)) return false;
    }
    return true;
  }

  private reject(count: number, line: number): void {
    const { onBadLines } = this.layout;
    if (++this.badRows > MAX_WARNINGS || onBadLines === 'skip') return;
    const problem = raggedRow(this.fileName, line, count, this.width);
    if (onBadLines !== 'warn') throw new StagerunError('run', [problem]);
    this.log.warn({ ...problem, message: `${problem.message}, so it is skipped`, hint: undefined });
  }
}

/** Control characters count as blank: old programs end a file with Ctrl-Z. A quoted line end does not. */
export function isBlank(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at] ?? 0;
    if (byte > Byte.space || byte === Byte.lf || byte === Byte.cr) return false;
  }
  return true;
}
