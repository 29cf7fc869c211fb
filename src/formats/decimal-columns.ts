// Columns that a file's types, or the load options, say are decimals.
import type { Problem } from '../errors.js';
import { castCell } from '../frame/expression/cast.js';
import { type ColumnType, type DecimalType, decimalType, MAX_DIGITS } from '../frame/expression/types.js';
import { builderFor } from '../frame/table/builder.js';
import type { Vector } from '../frame/table/vector.js';

/**
 * Our type for a decimal of a file or a dtype. One that is wider than ours, as Spark's and polars' are by default,
 * mostly holds values that fit. Undefined where next to none would.
 */
export function decimalTypeFor(precision: number, scale: number): DecimalType | undefined {
  const isUsable =
    precision <= MAX_DIGITS ? scale >= 0 && scale <= precision : scale > 0 && scale < MAX_DIGITS;
  return isUsable && precision > 0 ? decimalType(precision - scale, scale) : undefined;
}

/** Undefined if a value has more digits than the type holds. */
export function asDecimals(vector: Vector, from: ColumnType, type: DecimalType): Vector | undefined {
  const builder = builderFor(type, vector.length);
  for (let row = 0; row < vector.length; row++) {
    const cell = vector.get(row);
    const decimal = castCell(cell, from, type);
    if (decimal === null && cell !== null) return undefined;
    builder.push(decimal);
  }
  return builder.finish();
}

/** `column` names it and its file. */
export function doesNotFit(column: string, type: ColumnType, instead: ColumnType): Problem {
  return {
    message: `${column} has a value with more digits than ${type} holds, so it is read as ${instead === 'float' ? 'floats, which are not exact' : instead}`,
    hint: `give it a "dtype" with room for them, of up to ${MAX_DIGITS} digits in all, or float to accept it`,
  };
}
