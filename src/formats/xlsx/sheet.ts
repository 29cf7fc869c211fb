// Reads the rows of a sheet that are not empty.

import type { BinaryFile } from '../binary-file.js';
import { Damage } from '../damage.js';
import { Kind } from '../raw-column.js';
import { columnNumber, MAX_SHEET_COLUMNS, MAX_SHEET_ROWS } from './grid.js';
import { type CellValue, numberCell } from './number-formats.js';
import { RichText, SharedStrings } from './strings.js';
import type { Sheet, Workbook } from './workbook.js';
import { type Attributes, parseXml, type XmlHandler } from './xml.js';

interface SheetCell extends CellValue {
  /** From 0. */
  readonly column: number;
  /** Whether it holds text, and not a number, a date or a boolean. */
  readonly isText: boolean;
}

export interface SheetRow {
  /** From 1, as Excel shows it. */
  readonly number: number;
  readonly cells: readonly SheetCell[];
}

interface StoredCell {
  readonly column: number;
  readonly type: string | undefined;
  readonly style: number;
  value?: string;
  hasFormula?: boolean;
}

/** A cell to warn about: an error value, a formula with no saved result, or a merged cell. */
export interface CellIssue {
  readonly about: 'error' | 'formula' | 'merge';
  readonly row: number;
  readonly column: number;
}

export async function* sheetRows(
  input: BinaryFile,
  workbook: Workbook,
  sheet: Sheet,
  listener: { notice(issue: CellIssue): void; progress(fraction: number): void },
): AsyncGenerator<SheetRow[]> {
  const handler = new SheetHandler(listener.notice);
  const strings = new SharedStrings(input, workbook.sharedStrings);

  function cellOf(
    { column, type, style, value, hasFormula }: StoredCell,
    row: number,
  ): SheetCell | undefined {
    if (!value && hasFormula && type !== 'str') listener.notice({ about: 'formula', row, column });
    if (!value) return undefined;
    const format = workbook.formats[style];
    if (type === 's' || type === 'str' || type === 'inlineStr') {
      const text = type === 's' ? strings.get(Number(value)) : value;
      if (text === '') return undefined;
      return { column, kind: format?.shows === 'text' ? Kind.text : Kind.untyped, text, isText: true };
    }
    if (type === 'b')
      return { column, kind: Kind.boolean, text: String(/^(?:1|true)$/i.test(value)), isText: false };
    if (type === 'e' && value !== '#N/A') listener.notice({ about: 'error', row, column });
    if (type === 'e') return { column, kind: Kind.untyped, text: value, isText: false };
    if (type === 'd') {
      const text = value
        .replace(/Z$/, '')
        .replace(format?.shows === 'date' ? /T00:00:00(?:\.0+)?$/ : /^$/, '');
      return { column, kind: Kind.date, text, isText: false };
    }
    const { kind, text } = numberCell(value, format, workbook.countsFrom1904);
    return { column, kind, text, isText: false };
  }

  try {
    for await (const fraction of parseXml(input, sheet.member, handler)) {
      await strings.readUpTo(handler.lastString);
      const rows = handler.rows.splice(0).map(({ number, cells }) => ({
        number,
        cells: cells.map((cell) => cellOf(cell, number)).filter((cell) => cell !== undefined),
      }));
      listener.progress(fraction);
      yield rows.filter(({ cells }) => cells.some(({ text }) => text.trim() !== ''));
    }
    await strings.readUpTo(Infinity);
  } finally {
    await strings.close();
  }
}

class SheetHandler implements XmlHandler {
  readonly rows: { readonly number: number; readonly cells: StoredCell[] }[] = [];
  lastString = -1;
  private number = 0;
  private cells: StoredCell[] = [];
  private cell: StoredCell | undefined;
  private lastColumn = -1;
  private readonly content = new RichText();

  constructor(private readonly notice: (issue: CellIssue) => void) {}

  open(name: string, attributes: Attributes): void {
    if (name === 'c') {
      const { r: reference, t: type, s: style = 0 } = attributes;
      const column = reference === undefined ? this.lastColumn + 1 : columnNumber(reference);
      if (!(column > this.lastColumn && column < MAX_SHEET_COLUMNS))
        throw new Damage('a cell is out of place');
      this.lastColumn = column;
      this.cell = { column, type, style: Number(style) };
    } else if (this.cell) {
      if (name === 'f') this.cell.hasFormula = true;
      this.content.open(name);
    } else if (name === 'row') {
      const number = Number(attributes.r ?? this.number + 1);
      // Some programs write on past Excel's last row.
      const last = Math.max(MAX_SHEET_ROWS, this.number + 1);
      if (!(Number.isInteger(number) && number > this.number && number <= last))
        throw new Damage('a row is out of place');
      [this.number, this.cells, this.lastColumn] = [number, [], -1];
    } else if (name === 'mergeCell') {
      const { ref = '' } = attributes;
      this.notice({ about: 'merge', row: Number(/\d+/.exec(ref)), column: columnNumber(ref) });
    }
  }

  text(text: string): void {
    this.content.text(text);
  }

  close(name: string): void {
    const { cell } = this;
    if (cell && name === 'c') {
      cell.value = this.content.take(cell.type === 'inlineStr' ? 't' : 'v');
      if (cell.type === 's' && cell.value) this.lastString = Math.max(this.lastString, Number(cell.value));
      this.cells.push(cell);
      this.cell = undefined;
    } else if (cell) this.content.close(name);
    else if (name === 'row') this.rows.push({ number: this.number, cells: this.cells });
  }
}
