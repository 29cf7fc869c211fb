// Makes a table of the rows of a sheet.

import { runError } from '../../errors.js';
import type { Log } from '../../log.js';
import { counted } from '../../messages.js';
import { headerRows, joinedHeader, namesFromHeader } from '../column-names.js';
import { footerWarning } from '../footer.js';
import { headerWarning, noteHeader, type TextRow } from '../non-data-rows.js';
import { RawColumn, type RawTable } from '../raw-column.js';
import { columnLetters, columnsLettered } from './grid.js';
import { findHeader } from './header.js';
import type { XlsxReadOptions } from './options.js';
import type { SheetRow } from './sheet.js';

/** The header is looked for in this many rows. */
export const SAMPLE_ROWS = 100;

interface Heading {
  /** With the names of all its rows, on the line of the last. */
  readonly header?: TextRow;
  /** The last row above a header that was detected. */
  readonly title?: TextRow;
}

export class SheetTable {
  /** The first rows until the header is known, and after that those that may be the footer. */
  private waiting: SheetRow[] = [];
  private heading: Heading | undefined;
  private readonly columns: (RawColumn | undefined)[] = [];
  private readonly lines: number[] = [];
  private emptyRows = 0;
  private readonly firstRows: SheetRow[] = [];
  private readonly lastRows: SheetRow[] = [];
  /** The row from which `skipfooter` counts back. */
  private lastNumber = 0;

  constructor(
    private readonly options: XlsxReadOptions,
    private readonly place: string,
  ) {}

  /** False once it has all the rows that it needs. */
  add(rows: readonly SheetRow[]): boolean {
    for (const row of rows) if (!this.isSkipped(row.number)) this.waiting.push(row);
    const { header } = this.options;
    if (this.heading || this.waiting.length > SAMPLE_ROWS + Math.max(0, ...headerRows(header)))
      this.advance();
    return !this.heading || this.lines.length < (this.options.nrows ?? Infinity);
  }

  /** Whether a row of the sheet is in the table, its header included, unless that has several rows and so is merged. */
  covers(number: number): boolean {
    const isHeader = number === this.heading?.header?.line && headerRows(this.options.header).length < 2;
    return isHeader || this.lines.includes(number);
  }

  finish(fileName: string, log: Log): RawTable {
    const heading = this.advance();
    this.report(heading, fileName, log);
    const { header } = heading;
    const { usecols, names: given } = this.options;
    const width = Math.max(this.columns.length, header?.fields.length ?? 0);
    const all = Array.from({ length: width }, (_, column) => column);
    const lettered = typeof usecols === 'string' ? this.letteredColumns(usecols, width) : undefined;
    // Empty columns on the left are a margin, unless positions are counted from it.
    const hasPositions = typeof usecols === 'string' || usecols?.some((column) => typeof column === 'number');
    const named =
      lettered && lettered.length === given?.length
        ? lettered
        : all.slice(
            hasPositions ? 0 : all.findIndex((column) => header?.fields[column] || this.columns[column]),
          );
    const written = named.map((column, position) =>
      header ? (header.fields[column] ?? '') : String(position),
    );
    const names = namesFromHeader(this.givenNames(named.length) ?? written, fileName, log);
    const kept = lettered ?? named;
    const { lines } = this;
    return {
      names: kept.map((column) => names[named.indexOf(column)] ?? ''),
      columns: kept.map((column) => this.columns[column] ?? new RawColumn()),
      rowCount: lines.length,
      lineOf: (row) => lines[row] ?? 0,
    };
  }

  private report({ header, title }: Heading, file: string, log: Log): void {
    const { options } = this;
    if (header && title)
      log.info(`${file}: the header is in row ${header.line}, below a title ("header" sets another)`);
    if (this.emptyRows > 0) log.info(`${file}: skipped ${counted(this.emptyRows, 'empty row')}`);
    const rows = this.firstRows.map(textRow);
    if (header) noteHeader(header, rows, options);
    const start = header && headerWarning({ title, header, rows }, file, options);
    if (start) log.warn(start);
    if (options.skipfooter === 0 || this.lines.length === options.nrows) return;
    const end = footerWarning(this.lastRows.map(textRow), this.lastNumber, this.place);
    if (end) log.warn({ message: end.message, hint: end.hint, position: { file, line: end.line } });
  }

  private letteredColumns(letters: string, width: number): number[] {
    const columns = columnsLettered(letters);
    const beyond = columns.find((column) => column >= width);
    if (beyond === undefined) return columns;
    throw runError(
      `"usecols" names column ${columnLetters(beyond)}, but ${this.place} ends at column ${columnLetters(width - 1)}`,
      { hint: 'text means column letters; names go in a list: [ward, cost]', at: ['usecols'] },
    );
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
    this.lastNumber = this.waiting.at(-1)?.number ?? this.lastNumber;
    const footer = this.waiting.findIndex(({ number }) => number > this.lastNumber - skipfooter);
    for (const row of this.waiting.splice(0, footer < 0 ? Infinity : footer)) {
      if (this.lines.length >= nrows) break;
      const { number, cells } = row;
      if (this.firstRows.length < SAMPLE_ROWS) this.firstRows.push(row);
      if (this.lastRows.push(row) > 2 * SAMPLE_ROWS) this.lastRows.splice(0, SAMPLE_ROWS);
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

  private takeHeader(): Heading {
    const { header, skiprows } = this.options;
    if (this.waiting.length === 0) {
      const hint = skiprows === undefined ? 'choose another with "sheet_name"' : 'check "skiprows"';
      throw runError(`${this.place} is empty`, { hint });
    }
    if (header === null || header === false) return {};
    const isDetected = header === undefined && typeof skiprows !== 'number';
    const indices =
      header === undefined
        ? [isDetected ? findHeader(this.waiting.slice(0, SAMPLE_ROWS)) : 0]
        : headerRows(header).map((row) => this.indexOfHeader(row));
    const taken = this.waiting.splice(0, Math.max(...indices) + 1).map(textRow);
    const fields = joinedHeader(indices.map((index) => taken[index]?.fields ?? []));
    return {
      header: { line: taken.at(-1)?.line ?? 0, fields },
      title: isDetected ? taken.at(-2) : undefined,
    };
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
