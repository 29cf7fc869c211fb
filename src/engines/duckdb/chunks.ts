// Between our vectors and DuckDB's data chunks, without making a JavaScript value of each cell.

import type Bindings from '@duckdb/node-bindings';
import { scaledDecimal, unitsOf } from '../../frame/expression/decimal.js';
import {
  type Cell,
  type ColumnType,
  digitsOf,
  type Integer,
  isDecimal,
  isNumberCell,
  toInteger,
} from '../../frame/expression/types.js';
import { NumberBuilder, TextBuilder, type VectorBuilder } from '../../frame/table/builder.js';
import { TextVector, type Vector } from '../../frame/table/vector.js';
import { isOpaque } from '../sql/dialect.js';

export const CHUNK_ROWS = 2048;

/** A string takes 16 bytes: its length, and then itself if it fits, else its start and a pointer to it. */
const STRING_BYTES = 16;
const MAX_INLINE = 12;

function widthOf(type: ColumnType): number {
  if (type === 'string') return STRING_BYTES;
  if (type === 'boolean' || type === 'empty') return 1;
  return type === 'date' ? 4 : 8;
}

function isValid(validity: Uint8Array | null, row: number): boolean {
  return !validity || ((validity[row >> 3] ?? 0) & (1 << (row & 7))) !== 0;
}

function integerAt(view: DataView, row: number): Integer {
  const value = view.getInt32(row * 8 + 4, true) * 2 ** 32 + view.getUint32(row * 8, true);
  return Number.isSafeInteger(value) ? value : toInteger(view.getBigInt64(row * 8, true));
}

export class Chunks {
  /** The lists and structs that the database holds numbers for. */
  private readonly opaque: Cell[] = [];

  constructor(private readonly duckdb: typeof Bindings) {}

  read(source: Bindings.Vector, count: number, type: ColumnType, output: VectorBuilder): void {
    const data = this.duckdb.vector_get_data(source, count * widthOf(type));
    const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
    const validity = this.duckdb.vector_get_validity(source, Math.ceil(count / 64) * 8);
    if (output instanceof TextBuilder) {
      this.readText(data, view, validity, output);
      return;
    }
    const scale = isDecimal(type) ? digitsOf(type).scale : undefined;
    for (let row = 0; row < count; row++) {
      if (!isValid(validity, row)) output.push(null);
      else if (scale !== undefined) output.push(scaledDecimal(integerAt(view, row), scale));
      else if (type === 'boolean') output.push(data[row] !== 0);
      else if (!(output instanceof NumberBuilder))
        output.push(this.opaque[view.getUint32(row * 8, true)] ?? null);
      else if (type === 'float') output.pushNumber(view.getFloat64(row * 8, true));
      else if (type === 'date') output.pushNumber(view.getInt32(row * 4, true));
      else output.push(integerAt(view, row));
    }
  }

  write(target: Bindings.Vector, vector: Vector, type: ColumnType, start: number, count: number): void {
    const data = new Uint8Array(count * widthOf(type));
    const view = new DataView(data.buffer);
    const validity = new Uint8Array(Math.ceil(count / 64) * 8);
    const scale = isDecimal(type) ? digitsOf(type).scale : undefined;
    const long: [row: number, bytes: Uint8Array][] = [];
    for (let row = 0; row < count; row++) {
      if (vector instanceof TextVector) {
        const code = vector.codes[start + row] ?? -1;
        if (code < 0) continue;
        const { pool } = vector;
        const [from, length] = [pool.start(code), pool.start(code + 1) - pool.start(code)];
        if (length > MAX_INLINE) long.push([row, pool.bytes.subarray(from, from + length)]);
        else {
          data[row * STRING_BYTES] = length;
          for (let i = 0; i < length; i++) data[row * STRING_BYTES + 4 + i] = pool.bytes[from + i] ?? 0;
        }
      } else {
        const cell = vector.get(start + row);
        if (cell === null) continue;
        if (type === 'string') long.push([row, Buffer.from(String(cell))]);
        else this.writeCell(view, row, scale === undefined ? cell : unitsOf(cell, scale), type);
      }
      validity[row >> 3] = (validity[row >> 3] ?? 0) | (1 << (row & 7));
    }
    this.duckdb.copy_data_to_vector(target, 0, data.buffer, 0, data.length);
    for (const [row, bytes] of long) this.duckdb.vector_assign_string_element_len(target, row, bytes);
    this.duckdb.vector_ensure_validity_writable(target);
    this.duckdb.copy_data_to_vector_validity(target, 0, validity.buffer, 0, validity.length);
  }

  private writeCell(view: DataView, row: number, given: Cell, type: ColumnType): void {
    const cell = isOpaque(type) ? this.opaque.push(given) - 1 : given;
    if (!isNumberCell(cell)) view.setUint8(row, cell ? 1 : 0);
    else if (type === 'float') view.setFloat64(row * 8, Number(cell), true);
    else if (type === 'date') view.setInt32(row * 4, Number(cell), true);
    else if (typeof cell === 'bigint') view.setBigInt64(row * 8, cell, true);
    else {
      view.setUint32(row * 8, cell >>> 0, true);
      view.setInt32(row * 8 + 4, Math.floor(cell / 2 ** 32), true);
    }
  }

  private readText(data: Uint8Array, view: DataView, validity: Uint8Array | null, output: TextBuilder): void {
    const count = data.length / STRING_BYTES;
    const lengthAt = (row: number): number =>
      isValid(validity, row) ? view.getUint32(row * STRING_BYTES, true) : -1;
    const addressAt = (row: number): number =>
      view.getUint32(row * STRING_BYTES + 12, true) * 2 ** 32 + view.getUint32(row * STRING_BYTES + 8, true);
    // Following a pointer is slow, so strings that lie end to end are fetched together.
    let run: Uint8Array = new Uint8Array();
    let at = 0;
    for (let row = 0; row < count; row++) {
      const length = lengthAt(row);
      if (length < 0) output.push(null);
      else if (length <= MAX_INLINE)
        output.pushBytes(data, row * STRING_BYTES + 4, row * STRING_BYTES + 4 + length);
      else {
        if (at === run.length) {
          let size = length;
          for (let next = row + 1; next < count; next++) {
            if (lengthAt(next) <= MAX_INLINE) continue;
            if (addressAt(next) !== addressAt(row) + size) break;
            size += lengthAt(next);
          }
          const pointer = data.subarray(row * STRING_BYTES + 8, (row + 1) * STRING_BYTES);
          [run, at] = [this.duckdb.get_data_from_pointer(new Uint8Array(pointer).buffer, 0, size), 0];
        }
        output.pushBytes(run, at, at + length);
        at += length;
      }
    }
  }
}
