// Makes a table of the rows of a sheet.

import { runError } from '../../errors.js';
import type { Log } from '../../log.js';
import { counted } from '../../messages.js';
import { namesFromHeader } from '../column-names.js';
import { headerWarning, lastRowWarning, type TextRow } from '../non-data-rows.js';
import { RawColumn, type RawTable } from '../raw-column.js';
import { findHeader } from './header.js';
import type { XlsxReadOptions } from './options.js';
import type { SheetRow } from './sheet.js';

/** The header is looked for in this many rows. */
export const SAMPLE_ROWS = 100;

export class SheetTable {
  /** The first rows until the header is known, and after that those that may be the footer. */
  private waiting: SheetRow[] = [];
  private heading: { readonly header?: SheetRow; readonly titles: number } | undefined;
  private readonly columns: (RawColumn | undefined)[] = [];
  private readonly lines: number[] = [];
  private emptyRows = 0;
  private readonly firstRows: SheetRow[] = [];
  private lastRow: SheetRow | undefined;

  constructor(
    private readonly options: XlsxReadOptions,
    private readonly place: string,
  ) {}

  /** False once it has all the rows that it needs. */
  add(rows: readonly SheetRow[]): boolean {
    for (const row of rows) if (!this.isSkipped(row.number)) this.waiting.push(row);
    const { header } = this.options;
    if (this.heading || this.waiting.length > SAMPLE_ROWS + (typeof header === 'number' ? header : 0))
      this.advance();
    return !this.heading || this.lines.length < (this.options.nrows ?? Infinity);
  }

  /** Whether a row of the sheet is in the table, its header included. */
  covers(number: number): boolean {
    return number === this.heading?.header?.number || this.lines.includes(number);
  }

  finish(fileName: string, log: Log): RawTable {
    const { header, titles } = this.advance();
    if (header && titles > 0) {
      log.info(`${fileName}: the header is in row ${header.number}, below a title ("header" sets another)`);
    }
    if (this.emptyRows > 0) log.info(`${fileName}: skipped ${counted(this.emptyRows, 'empty row')}`);
    const start =
      header && headerWarning(textRow(header), this.firstRows.map(textRow), fileName, this.options);
    if (start) log.warn(start);
    const end = this.lastRow && lastRowWarning(textRow(this.lastRow).fields, this.place);
    if (end) log.warn({ ...end, position: { file: fileName, line: this.lines.at(-1) ?? 0 } });
    const cells = new Map(header?.cells.map(({ column, text }) => [column, text]));
    const width = Math.max(this.columns.length, (header?.cells.at(-1)?.column ?? -1) + 1);
    const all = Array.from({ length: width }, (_, column) => column);
    // Empty columns on the left are a margin, unless positions are counted from it.
    const hasPositions = this.options.usecols?.some((column) => typeof column === 'number');
    const kept = hasPositions
      ? all
      : all.slice(all.findIndex((column) => cells.has(column) || this.columns[column]));
    const written = kept.map((column, position) => (header ? (cells.get(column) ?? '') : String(position)));
    const { lines } = this;
    return {
      names: namesFromHeader(this.givenNames(kept.length) ?? written, fileName, log),
      columns: kept.map((column) => this.columns[column] ?? new RawColumn()),
      rowCount: lines.length,
      lineOf: (row) => lines[row] ?? 0,
    };
  }

  private givenNames(width: number): string[] | undefined {
    const { names } = this.options;
    if (!names || names.length === width) return names?.map(String);
    throw runError(
      `"names" has ${counted(names.length, 'name')}, but ${this.place} has ${counted(width, 'column')}`,
      {
        hint: 'give one name for each column, then choose among them with "usecols"',
        at: ['names'],
      },
    );
  }

  private advance() {
    this.heading ??= this.takeHeader();
    const { skipfooter = 0, nrows = Infinity } = this.options;
    const last = this.waiting.at(-1)?.number ?? 0;
    const footer = this.waiting.findIndex(({ number }) => number > last - skipfooter);
    for (const row of this.waiting.splice(0, footer < 0 ? Infinity : footer)) {
      if (this.lines.length >= nrows) break;
      const { number, cells } = row;
      if (this.firstRows.length < SAMPLE_ROWS) this.firstRows.push(row);
      this.lastRow = row;
      for (let gap = (this.lines.at(-1) ?? number) + 1; gap < number; gap++)
        if (!this.isSkipped(gap)) this.emptyRows++;
      for (const { column, kind, text } of cells) {
        this.columns[column] ??= new RawColumn();
        this.columns[column].add(this.lines.length, kind, text);
      }
      this.lines.push(number);
    }
    return this.heading;
  }

  private takeHeader() {
    const { header, skiprows } = this.options;
    if (this.waiting.length === 0) {
      const hint = skiprows === undefined ? 'choose another with "sheet_name"' : 'check "skiprows"';
      throw runError(`${this.place} is empty`, { hint });
    }
    if (header === null || header === false) return { titles: 0 };
    const isDetected = header === undefined && typeof skiprows !== 'number';
    const index =
      header === undefined
        ? isDetected
          ? findHeader(this.waiting.slice(0, SAMPLE_ROWS))
          : 0
        : this.indexOfHeader(header);
    return { header: this.waiting.splice(0, index + 1).at(-1), titles: isDetected ? index : 0 };
  }

  /** As in pandas, `header` counts empty rows, but not skipped ones. */
  private indexOfHeader(header: number): number {
    let number = 0;
    const last = this.waiting.at(-1)?.number ?? 0;
    for (let left = header; left >= 0 && number <= last; ) if (!this.isSkipped(++number)) left--;
    const index = this.waiting.findIndex((row) => row.number === number);
    if (index >= 0) return index;
    throw runError(`"header: ${header}" names an empty row of ${this.place}`, {
      hint: 'it counts from 0, so it is one less than the number that Excel shows',
      at: ['header'],
    });
  }

  private isSkipped(number: number): boolean {
    const { skiprows = 0 } = this.options;
    return typeof skiprows === 'number' ? number <= skiprows : skiprows.includes(number - 1);
  }
}

function textRow({ number, cells }: SheetRow): TextRow {
  const fields = new Array<string>((cells.at(-1)?.column ?? -1) + 1).fill('');
  for (const { column, text } of cells) fields[column] = text;
  return { line: number, fields };
}
