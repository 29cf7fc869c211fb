// A column before it is typed, for formats in which each cell has its own type: JSON and Excel.
import { jsonText } from '../frame/expression/cast.js';
import type { Cell } from '../frame/expression/types.js';
import { builderFor, NumberBuilder, TextBuilder } from '../frame/table/builder.js';
import { type Column, tableOf } from '../frame/table/table.js';
import { CellVector, MissingVector, TextVector, takeCodes, type Vector } from '../frame/table/vector.js';
import type { ReadContext, ReadResult } from './format.js';
import { checkMemory } from './limits.js';
import { loadedColumns } from './loaded-columns.js';
import type { LoadOptions } from './shared-options.js';
import type { ColumnOrigin } from './typing/explain.js';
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
} as const;

const NUMBER = Kind.integer | Kind.float;
/** A float holds every number that is written in this many characters. */
const SHORT_NUMBER = 15;
const ROWS_PER_MEMORY_CHECK = 1 << 16;

/** Keeps the cells as they were written until all are known, so that a column of mixed kinds loses nothing. */
export class RawColumn {
  /** The row of the latest cell. */
  lastRow = -1;
  private kinds = 0;
  private readonly texts = new TextBuilder();
  private readonly nested: Cell[] = [];
  /** The row of each cell. Undefined while no row was left out or came out of order. */
  private rows: NumberBuilder | undefined;

  addBytes(row: number, kind: number, source: Uint8Array, start: number, end: number): void {
    this.recordRow(row, kind);
    this.texts.pushBytes(source, start, end);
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

  /** `keepsText` is for `dtype: str`, under which the number 1.50 is the text "1.50". */
  finish(rowCount: number, rules: TypingRules, origin: ColumnOrigin, keepsText: boolean): Column {
    const { kinds } = this;
    const { name } = origin;
    const inRows = (vector: Vector) => vector.take(this.cellOfEachRow(rowCount));
    if (kinds === 0) return { name, type: 'empty', vector: new MissingVector(rowCount) };
    if (kinds === Kind.list || kinds === Kind.struct) {
      return {
        name,
        type: kinds === Kind.list ? 'list' : 'struct',
        vector: inRows(new CellVector(this.nested)),
      };
    }
    const text = this.allAsText(rowCount);
    if (keepsText || this.nested.length > 0) return { name, type: 'string', vector: text };
    if (kinds === Kind.text) return typeText(text, rules, origin, 'time');
    if (kinds === Kind.boolean) return { name, type: 'boolean', vector: booleansOf(text) };
    const type = kinds & Kind.float ? 'float' : 'integer';
    const numbers = kinds & ~NUMBER ? undefined : numbersOf(text, type, origin.file);
    if (numbers) return { name, type, vector: numbers };
    // In a cell stored as a number, the point is a decimal point, whatever the text cells of the column use.
    const separators = { decimal: '.', thousands: rules.thousands === '.' ? undefined : rules.thousands };
    return typeText(text, kinds & Kind.float ? { ...rules, ...separators } : rules, origin);
  }

  private recordRow(row: number, kind: number): void {
    if (!this.rows && row !== this.texts.length) {
      this.rows = new NumberBuilder();
      while (this.rows.length < this.texts.length) this.rows.pushNumber(this.rows.length);
    }
    this.rows?.pushNumber(row);
    this.lastRow = row;
    this.kinds |= kind;
  }

  private cellOfEachRow(rowCount: number): Int32Array {
    const cells = new Int32Array(rowCount).fill(-1);
    const rows = this.rows?.finish();
    for (let cell = 0; cell < this.texts.length; cell++) cells[rows ? Number(rows.get(cell)) : cell] = cell;
    return cells;
  }

  private allAsText(rowCount: number): TextVector {
    const { codes, pool } = this.texts.finish();
    for (const [cell, value] of this.nested.entries())
      if (value !== null) codes[cell] = pool.add(jsonText(value));
    return new TextVector(takeCodes(codes, this.cellOfEachRow(rowCount), new Int32Array(rowCount)), pool);
  }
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
  return { table: tableOf(columns, rowCount), lineOf };
}
