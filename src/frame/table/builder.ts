import { runError } from '../../errors.js';
import { isLong, unitsOf } from '../expression/decimal.js';
import {
  type Cell,
  type ColumnType,
  digitsOf,
  fitsInteger,
  isDecimal,
  isNumeric,
  isTemporal,
  toInteger,
} from '../expression/types.js';
import { watchHeap } from './memory.js';
import { TextPool } from './text-pool.js';
import {
  BooleanVector,
  CellVector,
  LongDecimalVector,
  MissingVector,
  NumberVector,
  TextVector,
  type Vector,
  WideVector,
} from './vector.js';

/** Collects cells of one type into the most compact vector that holds them. */
export interface VectorBuilder {
  readonly length: number;
  push(cell: Cell): void;
  finish(): Vector;
}

export function builderFor(type: ColumnType, capacity = 16): VectorBuilder {
  if (isDecimal(type)) return new DecimalBuilder(digitsOf(type).scale, capacity);
  if (isNumeric(type) || isTemporal(type)) return new NumberBuilder(capacity);
  if (type === 'string') return new TextBuilder(capacity);
  return type === 'boolean' ? new BooleanBuilder(capacity) : new CellBuilder();
}

export function vectorOf(type: ColumnType, cells: readonly Cell[]): Vector {
  const builder = builderFor(type, cells.length);
  for (const cell of cells) builder.push(cell);
  return builder.finish();
}

export function concatVectors(type: ColumnType, vectors: readonly Vector[]): Vector {
  const length = vectors.reduce((sum, vector) => sum + vector.length, 0);
  if (type === 'empty') return new MissingVector(length);
  if (length > 0 && vectors.every((vector) => vector instanceof NumberVector)) {
    const values = new Float64Array(length);
    let start = 0;
    for (const vector of vectors) {
      values.set(vector.values, start);
      start += vector.length;
    }
    return new NumberVector(values);
  }
  const builder = builderFor(type, length);
  for (const vector of vectors) {
    if (builder instanceof TextBuilder && vector instanceof TextVector) builder.append(vector);
    else for (let row = 0; row < vector.length; row++) builder.push(vector.get(row));
  }
  return builder.finish();
}

function doubled<Values extends Float64Array | Int32Array | Int8Array>(
  values: Values,
  Storage: new (length: number) => Values,
): Values {
  const larger = new Storage(values.length * 2 + 16);
  larger.set(values);
  return larger;
}

export class NumberBuilder implements VectorBuilder {
  length = 0;
  private values: Float64Array;
  /** The integers that a double cannot hold, by row. */
  private wide: BigInt64Array | undefined;

  constructor(capacity = 16) {
    this.values = new Float64Array(capacity);
  }

  /** NaN is missing. */
  pushNumber(value: number): void {
    if (this.length === this.values.length) this.values = doubled(this.values, Float64Array);
    this.values[this.length++] = value;
  }

  push(cell: Cell): void {
    if (typeof cell === 'bigint') this.pushBigint(cell);
    else this.pushNumber(typeof cell === 'number' ? cell : Number.NaN);
  }

  private pushBigint(cell: bigint): void {
    if (!fitsInteger(cell)) throw runError('a whole number or a time does not fit in 64 bits');
    const integer = toInteger(cell);
    this.pushNumber(typeof integer === 'number' ? integer : Number.NaN);
    if (typeof integer === 'number') return;
    if (this.wide?.length !== this.values.length) {
      const larger = new BigInt64Array(this.values.length);
      larger.set(this.wide ?? []);
      this.wide = larger;
    }
    this.wide[this.length - 1] = cell;
  }

  numbers(): Float64Array {
    return this.values.subarray(0, this.length);
  }

  finish(): Vector {
    const vector = new NumberVector(this.numbers());
    return this.wide ? new WideVector(vector, this.wide) : vector;
  }
}

/** Holds the floats that print as its decimals, until it meets one that has none. */
class DecimalBuilder implements VectorBuilder {
  private numbers: NumberBuilder;
  private holdsUnits = false;

  constructor(
    private readonly scale: number,
    capacity: number,
  ) {
    this.numbers = new NumberBuilder(capacity);
  }

  get length(): number {
    return this.numbers.length;
  }

  push(cell: Cell): void {
    if (isLong(cell) && !this.holdsUnits) {
      const earlier = this.numbers.finish();
      [this.numbers, this.holdsUnits] = [new NumberBuilder(earlier.length), true];
      for (let row = 0; row < earlier.length; row++) this.push(earlier.get(row));
    }
    this.numbers.push(this.holdsUnits && cell !== null ? unitsOf(cell, this.scale) : cell);
  }

  finish(): Vector {
    const vector = this.numbers.finish();
    return this.holdsUnits ? new LongDecimalVector(vector, this.scale) : vector;
  }
}

export class TextBuilder implements VectorBuilder {
  length = 0;
  private codes: Int32Array;
  private readonly pool = new TextPool();

  constructor(capacity = 16) {
    this.codes = new Int32Array(capacity);
  }

  push(cell: Cell): void {
    this.pushCode(cell === null ? -1 : this.pool.add(String(cell)));
  }

  /** Takes valid UTF-8. */
  pushBytes(source: Uint8Array, start: number, end: number): void {
    this.pushCode(this.pool.addBytes(source, start, end));
  }

  append({ codes, pool }: TextVector): void {
    const add = (code: number) => this.pool.addWords(pool.words, pool.start(code), pool.start(code + 1));
    // Where values repeat, each is looked up only once.
    const known = pool.size < codes.length ? new Int32Array(pool.size).fill(-1) : undefined;
    for (let row = 0; row < codes.length; row++) {
      const code = codes[row] ?? -1;
      if (code >= 0 && known?.[code] === -1) known[code] = add(code);
      this.pushCode(code < 0 ? -1 : (known?.[code] ?? add(code)));
    }
  }

  finish(): TextVector {
    return new TextVector(this.codes.subarray(0, this.length), this.pool);
  }

  private pushCode(code: number): void {
    if (this.length === this.codes.length) this.codes = doubled(this.codes, Int32Array);
    this.codes[this.length++] = code;
  }
}

class BooleanBuilder implements VectorBuilder {
  length = 0;
  private values: Int8Array;

  constructor(capacity: number) {
    this.values = new Int8Array(capacity);
  }

  push(cell: Cell): void {
    if (this.length === this.values.length) this.values = doubled(this.values, Int8Array);
    this.values[this.length++] = cell === null ? -1 : cell ? 1 : 0;
  }

  finish(): Vector {
    return new BooleanVector(this.values.subarray(0, this.length));
  }
}

class CellBuilder implements VectorBuilder {
  private readonly cells: Cell[] = [];

  get length(): number {
    return this.cells.length;
  }

  push(cell: Cell): void {
    watchHeap();
    this.cells.push(cell);
  }

  finish(): Vector {
    return new CellVector(this.cells);
  }
}
