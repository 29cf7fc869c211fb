// A column before it is typed, for formats in which each cell has its own type: JSON and Excel.
import { jsonText } from '../frame/expression/cast.js';
import { type Cell, type ColumnType, isNested } from '../frame/expression/types.js';
import { builderFor, NumberBuilder, TextBuilder } from '../frame/table/builder.js';
import { type Column, tableOf } from '../frame/table/table.js';
import { CellVector, MissingVector, TextVector, takeCodes, type Vector } from '../frame/table/vector.js';
import type { ReadContext, ReadResult } from './format.js';
import { checkMemory } from './limits.js';
import { loadedColumns } from './loaded-columns.js';
import type { LoadOptions } from './shared-options.js';
import type { ColumnOrigin } from './typing/explain.js';
import { type MixedCells, mapText, typeBesideDates, typeBesideFloats } from './typing/mixed-cells.js';
import { integerOf, Trait, traitsOf } from './typing/numbers.js';
import { type TypingRules, typingRules } from './typing/rules.js';
import { typeText } from './typing/type-text.js';

/** The kinds of a column are the union of its cells'. */
export const Kind = {
  integer: 1,
  float: 2,
  boolean: 4,
  /** Meant as text, though a column of it may be dates. */
  text: 8,
  /** Typed as a field of a CSV file would be. */
  untyped: 16,
  list: 32,
  struct: 64,
  /** Stored as a date, and given in ISO 8601. */
  date: 128,
  /** Added to the kind of a whole number that has more digits than Excel keeps. */
  long: 256,
} as const;

const NUMBER = Kind.integer | Kind.float | Kind.long;
const LONG_FLOAT = Kind.float | Kind.long;
/** A float holds every number that is written in this many characters. */
const SHORT_NUMBER = 15;
const ROWS_PER_MEMORY_CHECK = 1 << 16;

/** Keeps the cells as they were written until all are known, so that a column of mixed kinds loses nothing. */
export class RawColumn {
  /** The row of the latest cell. */
  lastRow = -1;
  kinds = 0;
  /** Whether a number may have more digits than its type holds. */
  hasLongNumber = false;
  private kindOfCell = new Uint16Array(0);
  private readonly texts = new TextBuilder();
  private readonly nested: Cell[] = [];
  /** The row of each cell. Undefined while no row was left out or came out of order. */
  private rows: NumberBuilder | undefined;

  addBytes(row: number, kind: number, source: Uint8Array, start: number, end: number): void {
    this.recordRow(row, kind);
    this.texts.pushBytes(source, start, end);
    if (end - start > SHORT_NUMBER && kind & NUMBER) this.hasLongNumber = true;
  }

  add(row: number, kind: number, text: string | null): void {
    this.recordRow(row, kind);
    this.texts.push(text);
  }

  addNested(row: number, value: object): void {
    while (this.nested.length < this.texts.length) this.nested.push(null);
    this.nested.push(value);
    this.add(row, Array.isArray(value) ? Kind.list : Kind.struct, null);
  }

  /** `keepsText` is for `dtype: str`, under which the number 1.50 is the text "1.50". json/batches.ts decides alike. */
  finish(rowCount: number, rules: TypingRules, origin: ColumnOrigin, keepsText: boolean): Column {
    const { kinds } = this;
    const { name } = origin;
    if (kinds === 0) return { name, type: 'empty', vector: new MissingVector(rowCount) };
    const cells = this.cellOfEachRow(rowCount);
    if (kinds === Kind.list || kinds === Kind.struct) {
      return {
        name,
        type: kinds === Kind.list ? 'list' : 'struct',
        vector: new CellVector(this.nested).take(cells),
      };
    }
    const kindAt = (row: number) => this.kindOfCell[cells[row] ?? -1] ?? 0;
    let text = this.allAsText(cells);
    if (kinds & Kind.long && rules.wanted !== 'float') {
      warnOfLongNumber(
        cells.findIndex((_, row) => (kindAt(row) & Kind.long) !== 0),
        origin,
      );
      // A code is wanted in digits, as Excel shows it, and not with an exponent.
      if (rules.wanted || kinds & ~NUMBER)
        text = mapText(text, (cell, row) => (kindAt(row) === LONG_FLOAT ? String(Number(cell)) : cell));
    }
    if (keepsText || this.nested.length > 0) return { name, type: 'string', vector: text };
    if (kinds === Kind.text) return typeText(text, rules, origin, 'time');
    if (kinds === Kind.boolean) return { name, type: 'boolean', vector: booleansOf(text) };
    if (kinds & Kind.long && rules.wanted === 'integer' && !(kinds & ~NUMBER))
      return typeText(text, { ...rules, decimal: '.', thousands: '' }, origin);
    const type = kinds & Kind.float ? 'float' : 'integer';
    const numbers = kinds & ~NUMBER ? undefined : numbersOf(text, type, origin.file);
    if (numbers) return { name, type, vector: numbers };
    const mixed = { text, isStored: (row: number) => (kindAt(row) & (NUMBER | Kind.date)) !== 0 };
    if (kinds & Kind.date) return typeBesideDates(mixed, rules, origin);
    // A number cell is a date only in a column that is asked for as dates.
    const own = kinds & NUMBER && !rules.wanted ? { ...rules, dateFormat: undefined } : rules;
    return kinds & Kind.float ? typeBesideFloats(mixed, own, origin) : typeText(text, own, origin);
  }

  /** The cells as a type that was decided from more of them. Undefined if that would lose a digit. */
  as(type: ColumnType, rowCount: number, file: string): Vector | undefined {
    if (type === 'empty') return new MissingVector(rowCount);
    const cells = this.cellOfEachRow(rowCount);
    if (isNested(type)) return new CellVector(this.nested).take(cells);
    const text = this.allAsText(cells);
    if (type === 'integer' || type === 'float') return numbersOf(text, type, file);
    return type === 'boolean' ? booleansOf(text) : text;
  }

  mixedCells(rowCount: number): MixedCells {
    const cells = this.cellOfEachRow(rowCount);
    const isStored = (row: number) => ((this.kindOfCell[cells[row] ?? -1] ?? 0) & NUMBER) !== 0;
    return { text: this.allAsText(cells), isStored };
  }

  private recordRow(row: number, kind: number): void {
    if (!this.rows && row !== this.texts.length) {
      this.rows = new NumberBuilder();
      while (this.rows.length < this.texts.length) this.rows.pushNumber(this.rows.length);
    }
    this.rows?.pushNumber(row);
    this.lastRow = row;
    this.kinds |= kind;
    const cell = this.texts.length;
    if (cell === this.kindOfCell.length) {
      const larger = new Uint16Array(2 * cell + 16);
      larger.set(this.kindOfCell);
      this.kindOfCell = larger;
    }
    this.kindOfCell[cell] = kind;
  }

  private cellOfEachRow(rowCount: number): Int32Array {
    const cells = new Int32Array(rowCount).fill(-1);
    const rows = this.rows?.finish();
    for (let cell = 0; cell < this.texts.length; cell++) cells[rows ? Number(rows.get(cell)) : cell] = cell;
    return cells;
  }

  private allAsText(cells: Int32Array): TextVector {
    const { codes, pool } = this.texts.finish();
    for (const [cell, value] of this.nested.entries())
      if (value !== null) codes[cell] = pool.add(jsonText(value));
    return new TextVector(takeCodes(codes, cells, new Int32Array(cells.length)), pool);
  }
}

function warnOfLongNumber(row: number, { name, file, context, lineOf }: ColumnOrigin): void {
  const line = lineOf?.(row);
  context.log.warn({
    message: `${file}: column "${name}" has a number cell of more than 15 digits, and Excel keeps only 15, so its last digits may be lost`,
    hint: 'for codes, export the file again with the column as text; for measurements, set its "dtype" to float',
    position: line === undefined ? undefined : { file, line },
  });
}

function booleansOf(text: TextVector): Vector {
  const builder = builderFor('boolean', text.length);
  for (let row = 0; row < text.length; row++) {
    const cell = text.get(row);
    builder.push(cell === null ? null : cell === 'true');
  }
  return builder.finish();
}

/** Undefined if the type would lose a digit of one of them. */
function numbersOf(text: TextVector, type: 'integer' | 'float', file: string): Vector | undefined {
  const builder = new NumberBuilder(text.length);
  for (let row = 0; row < text.length; row++) {
    const written = text.get(row);
    if (written === null) builder.push(null);
    else if (type === 'float') {
      const value = Number(written);
      if (written.length > SHORT_NUMBER && String(value) !== written && traitsOf(written) & Trait.inexact)
        return;
      builder.pushNumber(value);
    } else {
      const value = written.length > SHORT_NUMBER ? integerOf(written) : Number(written) || 0;
      if (value === null) return undefined;
      // Integers beyond 2^53 live on the JavaScript heap.
      if (row % ROWS_PER_MEMORY_CHECK === 0) checkMemory(file);
      builder.push(value);
    }
  }
  return builder.finish();
}

export interface RawTable {
  readonly names: readonly string[];
  readonly columns: readonly RawColumn[];
  readonly rowCount: number;
  readonly lineOf?: (row: number) => number;
  /** Whether the first column holds pandas' index. */
  readonly hasIndex?: boolean;
}

/** Types the columns that the stage uses. */
export function finishTable(
  raw: RawTable,
  file: string,
  options: LoadOptions,
  context: ReadContext,
): ReadResult {
  const { names, lineOf } = raw;
  const rowCount = Math.min(raw.rowCount, options.nrows ?? Infinity);
  const columns = names.map((name): Column => ({ name, type: 'empty', vector: new MissingVector(rowCount) }));
  const loaded = loadedColumns(names, file, options, context).filter(({ isUsed }) => isUsed);
  checkMemory(file, loaded.length * rowCount * Float64Array.BYTES_PER_ELEMENT);
  for (const { position, name, rules } of loaded) {
    const keepsText = typingRules(name, position, options).wanted === 'string';
    const column = raw.columns[position]?.finish(rowCount, rules, { name, file, context, lineOf }, keepsText);
    if (column) columns[position] = { ...column, name: names[position] ?? name };
  }
  if (raw.hasIndex && columns[0]) columns[0] = { ...columns[0], isStoredIndex: true };
  return { table: tableOf(columns, rowCount), lineOf };
}
