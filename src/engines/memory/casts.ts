import { castCell } from '../../frame/expression/cast.js';
import { microsOf } from '../../frame/expression/time.js';
import type { Typed } from '../../frame/expression/tree.js';
import { lostInCast } from '../../frame/expression/type-errors.js';
import { type Cell, type ColumnType, isNumeric, isTemporal } from '../../frame/expression/types.js';
import { fromValue, toValue, typeOfValue } from '../../frame/table/values.js';
import type { Scalar } from './scalar.js';

/** Cells of type `unknown` are JavaScript's values, each with a type of its own. */
export function castScalar(value: Typed, to: ColumnType, strict: boolean): Scalar {
  if (to === 'unknown') return (cell: Cell) => toValue(cell, value);
  const convert = converter(value.type, to);
  if (!strict) return convert;
  return (cell: Cell) => {
    const converted = convert(cell);
    const isRounded =
      typeof cell === 'bigint' &&
      typeof converted === 'number' &&
      to === 'float' &&
      BigInt(converted) !== cell;
    if (converted === null || isRounded) throw lostInCast(value, to);
    return converted;
  };
}

function converter(from: ColumnType, to: ColumnType): (cell: Cell) => Cell {
  if (from === 'unknown') {
    // Text in a list or a struct may pass for a number, but the code "007" is not 7.
    const isCode = (cell: Cell) => isNumeric(to) && typeof cell === 'string' && /^\s*0\d/.test(cell);
    return (cell) =>
      isCode(cell) ? null : castCell(fromValue(cell, typeOfValue(cell)), typeOfValue(cell), to);
  }
  // The casts that arithmetic and comparisons make all the time.
  if (from === 'integer' && to === 'float') return Number;
  if (from === 'date' && isTemporal(to)) return (days) => microsOf(Number(days));
  return (cell) => castCell(cell, from, to);
}
