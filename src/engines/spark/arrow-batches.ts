// Between our tables and the Arrow streams that Spark sends and takes.
import { type Batch, Precision, Type, tableFromIPC } from '@uwdata/flechette';
import { buildBatch } from '../../formats/arrow/build-batch.js';
import { encode, schemaOf } from '../../formats/arrow/schema.js';
import type { ScalarType } from '../../formats/columnar/stored-type.js';
import { scaledDecimal } from '../../frame/expression/decimal.js';
import {
  type Cell,
  type ColumnType,
  digitsOf,
  type Field,
  type Integer,
  isDecimal,
  MAX_DIGITS,
  toInteger,
} from '../../frame/expression/types.js';
import { builderFor, TextBuilder, type VectorBuilder } from '../../frame/table/builder.js';
import { type Table, tableOf } from '../../frame/table/table.js';
import { MissingVector, NumberVector, type Vector } from '../../frame/table/vector.js';
import { isOpaque } from '../sql/dialect.js';

const EXACT_VALUES = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };

/** How Spark holds a column. An instant is held in UTC with no zone, so that no setting can shift it. */
export function heldAs(type: ColumnType): ScalarType {
  if (isDecimal(type)) return { kind: 'decimal', precision: MAX_DIGITS, scale: digitsOf(type).scale };
  if (type === 'datetime' || type === 'instant') return { kind: 'timestamp', unit: 'us', utc: false };
  if (type === 'string' || type === 'date') return { kind: type };
  if (type === 'boolean' || type === 'empty') return { kind: 'boolean' };
  return { kind: type === 'float' ? 'float' : 'int', bits: 64 };
}

export class ArrowBatches {
  /** The lists and structs that Spark holds numbers for. */
  private readonly opaque: Cell[] = [];

  /** One record batch, with no dictionaries: Spark would take their indices for the values. */
  encode({ columns }: Table): Uint8Array {
    const fields = columns.map(({ name, type }) => ({ name, stored: heldAs(type) }));
    const batches = columns.map(({ type, vector }) => [
      buildBatch(isOpaque(type) ? this.numbered(vector) : vector, heldAs(type)),
    ]);
    return encode(schemaOf(fields), batches);
  }

  /** The streams' columns are `fields`. */
  decode(streams: readonly Uint8Array[], fields: readonly Field[]): Table {
    // The copy aligns the buffers.
    const tables = streams.map((stream) => tableFromIPC(new Uint8Array(stream), EXACT_VALUES));
    const rowCount = tables.reduce((sum, { numRows }) => sum + numRows, 0);
    const columns = fields.map((field, index) => {
      if (field.type === 'empty') return { ...field, vector: new MissingVector(rowCount) };
      const builder = builderFor(field.type, rowCount);
      for (const { children } of tables)
        for (const batch of children[index]?.data ?? []) this.add(batch, field.type, builder);
      if (builder.length !== rowCount) throw new Error('Spark sent too few columns');
      return { ...field, vector: builder.finish() };
    });
    return tableOf(columns, rowCount);
  }

  private numbered(vector: Vector): Vector {
    const numbers = new Float64Array(vector.length);
    for (let row = 0; row < numbers.length; row++) {
      const cell = vector.get(row);
      numbers[row] = cell === null ? Number.NaN : this.opaque.push(cell) - 1;
    }
    return new NumberVector(numbers);
  }

  private add(batch: Batch<unknown>, type: ColumnType, output: VectorBuilder): void {
    const { length, nullCount, values, offsets } = batch;
    if (batch.type.typeId === Type.Null) {
      for (let row = 0; row < length; row++) output.push(null);
    } else if (
      output instanceof TextBuilder &&
      batch.type.typeId === Type.Utf8 &&
      values instanceof Uint8Array
    ) {
      for (let row = 0; row < length; row++) {
        if (nullCount > 0 && !batch.isValid(row)) output.push(null);
        else output.pushBytes(values, Number(offsets[row]), Number(offsets[row + 1]));
      }
    } else {
      const cellAt = this.readerOf(batch, type);
      for (let row = 0; row < length; row++)
        output.push(nullCount > 0 && !batch.isValid(row) ? null : cellAt(row));
    }
  }

  /** Any other pair of types is a fault in our SQL, which must not pass for a value. */
  private readerOf(batch: Batch<unknown>, type: ColumnType): (row: number) => Cell {
    const { type: sent, values } = batch;
    const { kind } = heldAs(type);
    const stored = (row: number) => integerOf(values[row]);
    if (sent.typeId === Type.Int && isOpaque(type)) return (row) => this.opaque[Number(values[row])] ?? null;
    if (sent.typeId === Type.Int && kind === 'int') return stored;
    if (sent.typeId === Type.Timestamp && kind === 'timestamp') return stored;
    if (sent.typeId === Type.Date && kind === 'date') return stored;
    if (sent.typeId === Type.Bool && kind === 'boolean') return (row) => batch.value(row) === true;
    if (sent.typeId === Type.Float && sent.precision === Precision.DOUBLE && kind === 'float')
      return (row) => Number(values[row]);
    if (sent.typeId === Type.Decimal && kind === 'decimal' && sent.scale === digitsOf(type).scale)
      return (row) => scaledDecimal(integerOf(batch.value(row)), sent.scale);
    throw new Error(`Spark sent ${JSON.stringify(sent)} for a column of type ${type}`);
  }
}

function integerOf(value: unknown): Integer {
  return typeof value === 'bigint' ? toInteger(value) : Number(value);
}
