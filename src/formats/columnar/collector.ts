// Turns the stored values of one column, or of one leaf of a nested column, into a vector.

import { isUtf8 } from 'node:buffer';
import { type ColumnType, type Integer, toInteger } from '../../frame/expression/types.js';
import { builderFor, NumberBuilder, TextBuilder, type VectorBuilder } from '../../frame/table/builder.js';
import type { TextPool } from '../../frame/table/text-pool.js';
import { TextVector, type Vector } from '../../frame/table/vector.js';
import { Damage } from '../damage.js';
import { fromBinary } from './binary.js';
import type { Change } from './changes.js';
import { type Conversion, columnTypeOf, conversionOf } from './conversion.js';
import type { ScalarType } from './stored-type.js';

/** Thrown for a column that no type of ours can hold. The message says what it holds. */
export class UnreadableColumn extends Error {}

export interface Collected {
  readonly type: ColumnType;
  readonly vector: Vector;
  readonly changes: readonly Change[];
  /** Of a categorical, the values as they are stored: a dictionary's in its order, with those that no row has. */
  readonly entries?: Vector;
}

/** The changes that the values of one leaf bring to a nested column. */
export function innerChanges({ type, changes }: Collected, stored: ScalarType): readonly Change[] {
  return type === columnTypeOf(stored) ? changes : [...changes, 'innerText'];
}

export class Collector {
  private type: ColumnType;
  private builder: VectorBuilder;
  private readonly conversion: Conversion | undefined;
  private toCell: Conversion['toCell'];
  private readonly infinity: Integer | undefined;
  private hasNaN = false;

  constructor(
    readonly stored: ScalarType,
    capacity: number,
  ) {
    if (stored.kind === 'other') throw new UnreadableColumn(stored.description);
    this.type = columnTypeOf(stored);
    this.builder = builderFor(this.type, capacity);
    this.conversion = conversionOf(stored);
    this.toCell = this.conversion?.toCell;
    this.infinity = infinityOf(stored);
  }

  get length(): number {
    return this.builder.length;
  }

  push(value: Integer | boolean | null): void {
    const { toCell } = this;
    if (value === null || typeof value === 'boolean') this.builder.push(value);
    else {
      const stored = typeof value === 'bigint' ? toInteger(value) : value;
      this.rejectInfinity(stored);
      if (Number.isNaN(stored)) this.hasNaN = true;
      const cell = toCell ? toCell(stored) : stored;
      if (cell !== undefined) this.builder.push(cell);
      else this.becomeText(stored);
    }
  }

  pushNumbers(values: ArrayLike<number>): void {
    const { builder } = this;
    if (this.toCell || !(builder instanceof NumberBuilder)) {
      for (let i = 0; i < values.length; i++) this.push(values[i] ?? null);
      return;
    }
    for (let i = 0; i < values.length; i++) {
      const value = values[i] ?? Number.NaN;
      this.rejectInfinity(value);
      if (Number.isNaN(value)) this.hasNaN = true;
      builder.pushNumber(value);
    }
  }

  /** Takes 64-bit integers in halves, since making a bigint of each is several times slower. */
  pushInt64s(values: BigInt64Array | BigUint64Array): void {
    const halves = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
    const unsigned = this.stored.kind === 'uint';
    const direct = !this.toCell && this.builder instanceof NumberBuilder ? this.builder : undefined;
    for (let i = 0; i < values.length; i++) {
      const high = halves[2 * i + 1] ?? 0;
      const value = (unsigned ? high >>> 0 : high) * 2 ** 32 + ((halves[2 * i] ?? 0) >>> 0);
      if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
        const wide = values[i] ?? 0n;
        this.push(unsigned ? BigInt.asUintN(64, wide) : wide);
      } else if (direct) direct.pushNumber(value);
      else this.push(value);
    }
  }

  pushBytes(source: Uint8Array, start: number, end: number): void {
    if (!(start >= 0 && start <= end && end <= source.length)) throw new Damage('a value runs past its data');
    const { builder } = this;
    if (this.stored.kind === 'uuid') builder.push(uuidText(source.subarray(start, end)));
    else if (builder instanceof TextBuilder) builder.pushBytes(source, start, end);
    else throw new Damage('a column holds values of another type');
  }

  finish(): Collected {
    const vector = this.builder.finish();
    if (vector instanceof TextVector && this.stored.kind === 'binary') {
      const text = fromBinary(vector);
      return { type: this.type, vector: text, changes: text === vector ? [] : ['hex'] };
    }
    if (vector instanceof TextVector && !holdsUtf8(vector.pool)) {
      throw new UnreadableColumn('bytes that are not UTF-8 text');
    }
    return { type: this.type, vector, changes: this.hasNaN ? ['nan'] : [] };
  }

  private rejectInfinity(stored: Integer): void {
    const { infinity } = this;
    if (infinity !== undefined && (stored === infinity || -stored === infinity))
      throw new UnreadableColumn('the date "infinity"');
  }

  /** A value does not fit the column's type exactly, so the whole column becomes text. */
  private becomeText(stored: Integer): void {
    const { conversion } = this;
    if (!conversion) return;
    const earlier = this.builder.finish();
    this.type = 'string';
    this.builder = new TextBuilder(earlier.length);
    this.toCell = conversion.toText;
    for (let row = 0; row < earlier.length; row++) {
      const cell = earlier.get(row);
      this.push(cell === null ? null : (conversion.toStored(cell) ?? null));
    }
    this.push(stored);
  }
}

/** How PostgreSQL and DuckDB store it. In nanoseconds the same number is pandas' last time, in 2262. */
function infinityOf(stored: ScalarType): Integer | undefined {
  if (stored.kind === 'date') return 2 ** 31 - 1;
  return stored.kind === 'timestamp' && stored.unit !== 'ns' ? 2n ** 63n - 1n : undefined;
}

function holdsUtf8(pool: TextPool): boolean {
  const bytes = pool.bytes.subarray(0, pool.start(pool.size));
  // One check of all the bytes is enough, if no value starts in the middle of a character.
  for (let code = 0; code < pool.size; code++) if ((bytes[pool.start(code)] ?? 0) >> 6 === 2) return false;
  return isUtf8(bytes);
}

function uuidText(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
