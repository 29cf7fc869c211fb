// Takes the values out of Arrow's buffers, through the private members of flechette's Batch (see build-batch.ts).

import { type Batch, type Column, DateUnit, Precision, Type } from '@uwdata/flechette';
import { MILLIS_PER_DAY } from '../../frame/expression/time.js';
import type { Cell } from '../../frame/expression/types.js';
import type { Change } from '../columnar/changes.js';
import { type Collected, Collector, innerChanges } from '../columnar/collector.js';
import { leafValue, objectOf } from '../columnar/nested.js';
import { isScalar, type ScalarType, type StoredType } from '../columnar/stored-type.js';
import { Damage } from '../damage.js';

/** A batch, with the members that only some of flechette's subclasses have. */
export interface ArrowBatch extends Batch<unknown> {
  readonly dictionary?: Column<unknown>;
  view?(row: number): Uint8Array;
}

/** Reads the batches of one column that is not nested. */
export class ScalarReader {
  private readonly collector: Collector;
  /** Where the value of each row is in the collector, which holds a dictionary's entries once. Only with one. */
  private indices: Int32Array | undefined;
  private filled = 0;
  private dictionary: { start: number; size: number; column?: Column<unknown> } = { start: 0, size: 0 };

  constructor(
    stored: ScalarType,
    private readonly rowCount: number,
  ) {
    this.collector = new Collector(stored, rowCount);
  }

  add(batch: ArrowBatch): void {
    checkLength(batch);
    if (!batch.dictionary) {
      collect(batch, this.collector);
      return;
    }
    this.indices ??= new Int32Array(this.rowCount);
    const indices = this.indices.subarray(this.filled, this.filled + batch.length);
    this.filled += batch.length;
    const start = this.collector.length;
    if (batch.dictionary !== this.dictionary.column) {
      for (const entries of batch.dictionary.data) collect(entries, this.collector);
      this.dictionary = { start, size: batch.dictionary.length, column: batch.dictionary };
    }
    for (let row = 0; row < indices.length; row++) {
      indices[row] = isMissing(batch, row)
        ? -1
        : this.dictionary.start + entryOf(batch, row, this.dictionary.size);
    }
  }

  finish(): Collected {
    const { vector: entries, ...collected } = this.collector.finish();
    return { ...collected, entries, vector: this.indices ? entries.take(this.indices) : entries };
  }
}

/** The first `length` values of a batch as plain JavaScript. Adds to `changes`. */
export function valuesOf(
  batch: ArrowBatch,
  stored: StoredType,
  changes: Change[],
  length = batch.length,
): Cell[] {
  checkLength(batch);
  if (!(length <= batch.length)) throw new Damage('a column has too few values');
  const rows = (valueAt: (row: number) => Cell) =>
    Array.from({ length }, (_, row) => (isMissing(batch, row) ? null : valueAt(row)));
  // It has no buffer to bound its own length.
  if (batch.type.typeId === Type.Null) return rows(() => null);
  if (isScalar(stored)) {
    const reader = new ScalarReader(stored, batch.length);
    reader.add(batch);
    const collected = reader.finish();
    changes.push(...innerChanges(collected, stored));
    return rows((row) => leafValue(collected, stored, row));
  }
  if (batch.dictionary) {
    const entries = batch.dictionary.data.flatMap((part) => valuesOf(part, stored, changes));
    return rows((row) => entries[entryOf(batch, row, entries.length)] ?? null);
  }
  if (stored.kind === 'struct') {
    const members = stored.fields.map(
      (field, i) => [field.name, valuesOf(childOf(batch, i), field.stored, changes, length)] as const,
    );
    return rows((row) => objectOf(members.map(([name, values]) => [name, values[row] ?? null])));
  }
  const child = childOf(batch, 0);
  const count = itemCount(batch, length);
  if (stored.kind === 'list') {
    const items = valuesOf(child, stored.item, changes, count);
    return rows((row) => items.slice(startOf(batch, row), endOf(batch, row)));
  }
  const values = valuesOf(childOf(child, 1), stored.value, changes, count);
  const entries = valuesOf(childOf(child, 0), stored.key, changes, count).map(
    (key, i) => [key, values[i] ?? null] as const,
  );
  return rows((row) => objectOf(entries.slice(startOf(batch, row), endOf(batch, row))));
}

/** How many items the first lists of a batch reach. */
function itemCount(batch: ArrowBatch, length: number): number {
  let count = 0;
  for (let row = 0; row < length; row++) {
    if (isMissing(batch, row)) continue;
    const [start, end] = [startOf(batch, row), endOf(batch, row)];
    if (!(start >= 0 && start <= end)) throw new Damage('a list runs past its data');
    if (start < end) count = Math.max(count, end);
  }
  return count;
}

function collect(batch: ArrowBatch, collector: Collector): void {
  const { type, values, length } = batch;
  const valueAt = converterOf(batch);
  checkLength(batch);
  if (values instanceof Uint8Array && (batch.offsets || batch.view || type.typeId === Type.FixedSizeBinary)) {
    const startAt = startsIn(batch);
    for (let row = 0; row < length; row++) {
      const view = batch.nullCount > 0 && !batch.isValid(row) ? null : batch.view?.(row);
      if (view === null) collector.push(null);
      else if (view) collector.pushBytes(view, 0, view.length);
      else collector.pushBytes(values, startAt(row), startAt(row + 1));
    }
  } else if (valueAt || batch.nullCount > 0 || !values) {
    for (let row = 0; row < length; row++) {
      collector.push(isMissing(batch, row) ? null : valueAt ? valueAt(row) : storedAt(batch, row));
    }
  } else if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    collector.pushInt64s(values.subarray(0, length));
  } else collector.pushNumbers(values.subarray(0, length));
}

/** For the types whose buffer does not hold one number for each row. */
function converterOf(batch: ArrowBatch): ((row: number) => number | bigint | boolean) | undefined {
  const { type } = batch;
  if (type.typeId === Type.Bool) return (row) => Boolean(batch.value(row));
  if (type.typeId === Type.Decimal) return (row) => integerOf(batch.value(row));
  if (type.typeId === Type.Float && type.precision === Precision.HALF)
    return (row) => Number(batch.value(row));
  if (type.typeId === Type.Date && type.unit === DateUnit.MILLISECOND) {
    return (row) => Math.floor(Number(storedAt(batch, row)) / MILLIS_PER_DAY);
  }
  return undefined;
}

function integerOf(value: unknown): number | bigint {
  return typeof value === 'bigint' ? value : Number(value);
}

function storedAt(batch: ArrowBatch, row: number): number | bigint {
  const value = batch.values[row];
  if (value === undefined) throw new Damage('a column has too few values');
  return value;
}

/** Reading past a buffer gives no error, only missing values. */
function checkLength({ type, length, nullCount, validity, values, offsets, children }: ArrowBatch): void {
  if (type.typeId === Type.Null) return;
  const inValues = values && values.length * (type.typeId === Type.Bool ? 8 : 1);
  const held = offsets?.length ?? inValues ?? children[0]?.length ?? length;
  if (length > held || (nullCount > 0 && length > validity.length * 8)) {
    throw new Damage('a column has too few values');
  }
}

function isMissing(batch: ArrowBatch, row: number): boolean {
  return batch.type.typeId === Type.Null || (batch.nullCount > 0 && !batch.isValid(row));
}

function entryOf(batch: ArrowBatch, row: number, dictionarySize: number): number {
  const entry = Number(storedAt(batch, row));
  if (entry < 0 || entry >= dictionarySize) throw new Damage('a value is not in its dictionary');
  return entry;
}

function childOf(batch: ArrowBatch, index: number): ArrowBatch {
  const child = batch.children[index];
  if (!child) throw new Damage('a nested column has no values');
  return child;
}

function startOf({ type, offsets }: ArrowBatch, row: number): number {
  return 'stride' in type ? row * type.stride : Number(offsets[row]);
}

/** As `startOf`, with no bigint made for each row: pandas' text has 64-bit offsets. */
function startsIn(batch: ArrowBatch): (row: number) => number {
  const { offsets } = batch;
  if (!(offsets instanceof BigInt64Array)) return (row) => startOf(batch, row);
  const halves = new Uint32Array(offsets.buffer, offsets.byteOffset, 2 * offsets.length);
  return (row) => (halves[2 * row + 1] ?? Number.NaN) * 2 ** 32 + (halves[2 * row] ?? 0);
}

function endOf(batch: ArrowBatch, row: number): number {
  return batch.sizes ? startOf(batch, row) + Number(batch.sizes[row]) : startOf(batch, row + 1);
}
