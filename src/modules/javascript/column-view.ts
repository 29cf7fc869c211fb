import { type Cell, isTemporal } from '../../frame/expression/types.js';
import { watchHeap } from '../../frame/table/memory.js';
import type { Column } from '../../frame/table/table.js';
import { fromValue, toValue } from '../../frame/table/values.js';
import {
  CellVector,
  LongDecimalVector,
  NumberVector,
  TextVector,
  type Vector,
  WideVector,
} from '../../frame/table/vector.js';

type Reader = (row: number) => Cell;

/** One of our columns as arquero reads it, with no copy made. */
export class ColumnView {
  readonly length: number;
  #reader: Reader | undefined;

  constructor(
    readonly column: Column,
    /** Where each row came from. Views that line up row for row share this object. */
    readonly source: { readonly origins: Vector | undefined },
  ) {
    this.length = column.vector.length;
  }

  get read(): Reader {
    this.#reader ??= readerOf(this.column);
    return this.#reader;
  }

  at(row: number): Cell {
    watchHeap();
    return this.read(row < 0 ? row + this.length : row);
  }

  *[Symbol.iterator](): Iterator<Cell> {
    for (let row = 0; row < this.length; row++) yield this.at(row);
  }

  /** Whether `values` are just what this column has at `rows`. */
  holds(values: readonly unknown[], rows: Int32Array): boolean {
    const { type, vector } = this.column;
    const { read } = this;
    const isTime = isTemporal(type);
    for (let i = 0; i < rows.length; i++) {
      const value = values[i] ?? null;
      const row = rows[i] ?? -1;
      if (isTime && value instanceof Date) {
        const cell = Number.isNaN(value.getTime()) ? null : fromValue(value, type);
        if (cell === null || cell !== vector.get(row)) return false;
      } else if (value !== read(row)) return false;
    }
    return true;
  }
}

const isIndex = (key: string | symbol): boolean => typeof key === 'string' && /^\d+$/.test(key);

// arquero's own columns are arrays, so users write `column[0]`. Only a name that the class lacks gets this far.
Object.setPrototypeOf(
  ColumnView.prototype,
  new Proxy(
    {},
    {
      get: (target, key, view) => (isIndex(key) ? view.at(Number(key)) : Reflect.get(target, key, view)),
      set(target, key, value, view) {
        if (isIndex(key)) throw new TypeError('a column cannot be changed in place: use derive or assign');
        return Reflect.set(target, key, value, view);
      },
    },
  ),
);

function readerOf(column: Column): Reader {
  const { type, vector } = column;
  if (isTemporal(type)) return (row) => toValue(vector.get(row), column);
  if (vector instanceof LongDecimalVector) return (row) => toValue(vector.get(row), type);
  if (vector instanceof NumberVector) return (row) => vector.get(row);
  if (vector instanceof TextVector) return (row) => vector.get(row);
  // JavaScript will not add a bigint to a number, so a column is all of one or all of the other.
  if (
    vector instanceof WideVector ||
    (vector instanceof CellVector && vector.cells.some((cell) => typeof cell === 'bigint'))
  ) {
    return (row) => {
      const cell = vector.get(row);
      return typeof cell === 'number' ? BigInt(cell) : cell;
    };
  }
  return (row) => vector.get(row);
}
