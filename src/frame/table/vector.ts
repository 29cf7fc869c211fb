import { type Decimal, scaledDecimal } from '../expression/decimal.js';
import { type Cell, isNumberCell } from '../expression/types.js';
import { checkHeapForArray, checkMemoryForColumn, watchHeap } from './memory.js';
import { NO_ROOM, type Room } from './room.js';
import type { TextPool } from './text-pool.js';

/** The values of one column. A vector never changes. Its class says how it is stored; the field holds its type. */
export interface Vector {
  readonly length: number;
  get(row: number): Cell;
  /** The values at `rows`. Row -1 is a missing value. They may be put in `room`. */
  take(rows: Int32Array, room?: Room): Vector;
}

/** Floats, and the integers, decimals, dates and datetimes that a double holds or prints exactly. NaN is missing. */
export class NumberVector implements Vector {
  readonly length: number;

  constructor(readonly values: Float64Array) {
    this.length = values.length;
  }

  get(row: number): number | null {
    const value = this.values[row] ?? Number.NaN;
    return Number.isNaN(value) ? null : value;
  }

  take(rows: Int32Array, room = NO_ROOM): NumberVector {
    const { values } = this;
    const taken = room.array(Float64Array, rows.length);
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i] ?? -1;
      taken[i] = row < 0 ? Number.NaN : (values[row] ?? Number.NaN);
    }
    return new NumberVector(taken);
  }
}

/** Integers or times of which some are bigints. Those are in `wide`, where other rows have 0 or nothing. */
export class WideVector implements Vector {
  readonly length: number;

  constructor(
    private readonly narrow: NumberVector,
    private readonly wide: BigInt64Array,
  ) {
    this.length = narrow.length;
  }

  get(row: number): number | bigint | null {
    return this.narrow.get(row) ?? (this.wide[row] || null);
  }

  take(rows: Int32Array): Vector {
    const wide = new BigInt64Array(rows.length);
    for (let i = 0; i < rows.length; i++) wide[i] = this.wide[rows[i] ?? -1] ?? 0n;
    const narrow = this.narrow.take(rows);
    return wide.some((value) => value !== 0n) ? new WideVector(narrow, wide) : narrow;
  }

  /** The high and the low 32 bits, which together group and sort as the values do. */
  halves(): Vector[] {
    const { values } = this.narrow;
    const high = new Float64Array(this.length);
    const low = new Float64Array(this.length);
    for (let row = 0; row < this.length; row++) {
      const wide = this.wide[row];
      const value = values[row] ?? Number.NaN;
      high[row] = wide ? Number(wide >> 32n) : Math.floor(value / 2 ** 32);
      low[row] = wide ? Number(wide & 0xffff_ffffn) : value - Math.floor(value / 2 ** 32) * 2 ** 32;
    }
    return [new NumberVector(high), new NumberVector(low)];
  }
}

/** Decimals of which some are too long for a float. `units` are their scaled integers, which sort as they do. */
export class LongDecimalVector implements Vector {
  readonly length: number;

  constructor(
    readonly units: Vector,
    private readonly scale: number,
  ) {
    this.length = units.length;
  }

  get(row: number): Decimal | null {
    const units = this.units.get(row);
    return isNumberCell(units) ? scaledDecimal(units, this.scale) : null;
  }

  take(rows: Int32Array): Vector {
    return new LongDecimalVector(this.units.take(rows), this.scale);
  }
}

/** 1 is true, 0 is false and -1 is missing. */
export class BooleanVector implements Vector {
  readonly length: number;

  constructor(readonly values: Int8Array) {
    this.length = values.length;
  }

  get(row: number): boolean | null {
    const value = this.values[row] ?? -1;
    return value < 0 ? null : value === 1;
  }

  take(rows: Int32Array): Vector {
    return new BooleanVector(takeCodes(this.values, rows, new Int8Array(rows.length)));
  }
}

/** Codes into a pool, which filters, sorts and joins share. -1 is missing. */
export class TextVector implements Vector {
  readonly length: number;

  constructor(
    readonly codes: Int32Array,
    readonly pool: TextPool,
  ) {
    this.length = codes.length;
  }

  get(row: number): string | null {
    const code = this.codes[row] ?? -1;
    return code < 0 ? null : this.pool.get(code);
  }

  take(rows: Int32Array, room = NO_ROOM): Vector {
    return new TextVector(takeCodes(this.codes, rows, room.array(Int32Array, rows.length)), this.pool);
  }
}

/** Numbers that count on from `first`, or those of them at `rows`. They take no memory of their own. */
export class RowNumberVector implements Vector {
  constructor(
    private readonly first: number,
    readonly length: number,
    private readonly rows?: Int32Array,
  ) {}

  get(row: number): number | null {
    const number = this.rows ? (this.rows[row] ?? -1) : row;
    return number < 0 ? null : this.first + number;
  }

  take(rows: Int32Array): Vector {
    const numbers = this.rows ? takeCodes(this.rows, rows, new Int32Array(rows.length)) : rows;
    return new RowNumberVector(this.first, rows.length, numbers);
  }
}

interface Selection {
  readonly source: Vector;
  /** None is -1. Absent where every row of the source is meant. */
  readonly rows?: Int32Array;
}

/** Some rows of another vector, which are read where they are until `compacted` copies them. */
export class SelectedVector implements Vector {
  readonly length: number;
  selection: Selection;

  constructor(source: Vector, rows: Int32Array) {
    this.length = rows.length;
    this.selection = { source, rows };
  }

  get(row: number): Cell {
    const { source, rows } = this.selection;
    return source.get(rows ? (rows[row] ?? -1) : row);
  }

  take(wanted: Int32Array): Vector {
    const { source, rows } = this.selection;
    return source.take(rows ? takeCodes(rows, wanted, new Int32Array(wanted.length)) : wanted);
  }
}

export function selectionOf(vector: Vector): Selection {
  return vector instanceof SelectedVector ? vector.selection : { source: vector };
}

/** The same values in a vector of their own kind, as fast paths need. A selection keeps it, and lets its source go. */
export function compacted(vector: Vector): Vector {
  if (!(vector instanceof SelectedVector)) return vector;
  const { source, rows } = vector.selection;
  if (!rows) return source;
  checkMemoryForColumn(rows.length);
  vector.selection = { source: source.take(rows) };
  return vector.selection.source;
}

/** As `compacted`, for a part of a table that is needed only while `room` lasts. */
export function compactedIn(room: Room, vector: Vector): Vector {
  const { source, rows } = selectionOf(vector);
  return rows ? source.take(rows, room) : source;
}

/** Any values: lists, structs, and those of type `unknown`. */
export class CellVector implements Vector {
  readonly length: number;

  constructor(readonly cells: readonly Cell[]) {
    this.length = cells.length;
  }

  get(row: number): Cell {
    return this.cells[row] ?? null;
  }

  take(rows: Int32Array): Vector {
    checkHeapForArray(rows.length);
    return new CellVector(Array.from(rows, (row) => (row < 0 ? null : this.get(row))));
  }
}

export class MissingVector implements Vector {
  constructor(readonly length: number) {}

  get(): null {
    return null;
  }

  take(rows: Int32Array): Vector {
    return new MissingVector(rows.length);
  }
}

export function takeCodes<Codes extends Int8Array | Int32Array>(
  codes: Codes,
  rows: Int32Array,
  taken: Codes,
): Codes {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i] ?? -1;
    taken[i] = row < 0 ? -1 : (codes[row] ?? -1);
  }
  return taken;
}

/** The rows from `start` up to `end`, with no copy where the storage allows. */
export function sliceOf(whole: Vector, start: number, end: number): Vector {
  const { source: vector, rows } = selectionOf(whole);
  if (rows) return new SelectedVector(vector, rows.subarray(start, end));
  if (vector instanceof NumberVector) return new NumberVector(vector.values.subarray(start, end));
  if (vector instanceof TextVector) return new TextVector(vector.codes.subarray(start, end), vector.pool);
  return vector.take(rowRange(start, end));
}

/** Tests whether a row has a value, without decoding it. */
export function presenceIn(vector: Vector): (row: number) => boolean {
  if (vector instanceof SelectedVector) return presenceIn(compacted(vector));
  if (vector instanceof NumberVector) return (row) => !Number.isNaN(vector.values[row]);
  return vector instanceof TextVector ? (row) => vector.codes[row] !== -1 : (row) => vector.get(row) !== null;
}

export function hasNoMissing(vector: Vector): boolean {
  if (vector instanceof SelectedVector)
    return hasNoMissing(vector.selection.source) || hasNoMissing(compacted(vector));
  if (vector instanceof NumberVector) return !vector.values.includes(Number.NaN);
  if (vector instanceof TextVector) return !vector.codes.includes(-1);
  for (let row = 0; row < vector.length; row++) if (vector.get(row) === null) return false;
  return true;
}

export function cellsOf(vector: Vector): Cell[] {
  checkHeapForArray(vector.length);
  return Array.from({ length: vector.length }, (_, row) => {
    watchHeap();
    return vector.get(row);
  });
}

/** Many times faster than `filter` on a typed array. */
export function rowsWhere(rowCount: number, holds: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(rowCount);
  let count = 0;
  for (let row = 0; row < rowCount; row++) if (holds(row)) rows[count++] = row;
  return rows.subarray(0, count);
}

/** The rows from `start` up to `end`, for `take`. */
export function rowRange(start: number, end: number): Int32Array {
  const rows = new Int32Array(Math.max(0, end - start));
  for (let i = 0; i < rows.length; i++) rows[i] = start + i;
  return rows;
}
