// Converts between cells and the JavaScript values that users' code, lists and structs hold.

import { runError } from '../../errors.js';
import { castCell } from '../expression/cast.js';
import { dayOf, microsOf } from '../expression/time.js';
import {
  type Cell,
  type ColumnType,
  commonParameters,
  commonType,
  type FullType,
  fitsInteger,
  fullType,
  isDecimal,
  isNumberCell,
  isTemporal,
  toInteger,
  typeName,
  zoneOf,
} from '../expression/types.js';
import { instantIn } from '../expression/zones.js';
import { builderFor } from './builder.js';
import { ColumnDate, ZonedDate } from './dates.js';
import type { Column } from './table.js';
import { MissingVector } from './vector.js';

/** Dates and datetimes become Dates, to be read in UTC unless they have a zone. Decimals become floats. */
export function toValue(cell: Cell, of: ColumnType | FullType): Cell {
  const type = typeof of === 'string' ? of : of.type;
  if (typeof cell === 'string' && isDecimal(type)) return Number(cell);
  if (!isNumberCell(cell) || !isTemporal(type)) return cell;
  const zone = typeof of === 'string' ? undefined : zoneOf(of);
  if (zone) return new ZonedDate(cell, zone);
  return new ColumnDate(type === 'date' ? microsOf(Number(cell)) : cell, type);
}

export function typeOfValue(value: unknown): ColumnType {
  switch (typeof value) {
    case 'string':
      return 'string';
    case 'boolean':
      return 'boolean';
    case 'bigint':
      return fitsInteger(value) ? 'integer' : 'string';
    case 'number':
      return Number.isSafeInteger(value) ? 'integer' : Number.isNaN(value) ? 'empty' : 'float';
    case 'undefined':
      return 'empty';
    case 'object':
      if (value === null) return 'empty';
      if (value instanceof Date) return ColumnDate.typeOf(value);
      return Array.isArray(value) ? 'list' : 'struct';
    default:
      return 'unknown';
  }
}

/** The cell for a value, in a column whose type holds it. */
export function fromValue(value: unknown, type: ColumnType): Cell {
  if (typeof value === 'number')
    return Number.isNaN(value) ? null : type === 'string' ? String(value) : value;
  if (typeof value === 'string') return value;
  if (typeof value === 'bigint') return castCell(toInteger(value), 'integer', type);
  if (value instanceof Date) {
    const own = ColumnDate.typeOf(value);
    const micros = ColumnDate.microsOf(value);
    return castCell(own === 'date' ? dayOf(micros) : micros, own, type);
  }
  return typeof value === 'boolean' || typeof value === 'object' ? castCell(value, 'unknown', type) : null;
}

/**
 * A column of JavaScript values, typed from all of them. Values of several kinds become text, which loses none.
 * `whenEmpty` is the type of a column with no value to tell it.
 */
export function columnFromValues(
  name: string,
  length: number,
  valueAt: (row: number) => unknown,
  whenEmpty: ColumnType = 'empty',
): Column {
  let type: ColumnType = 'empty';
  let hasWideInteger = false;
  const zones = new Set<string>();
  for (let row = 0; row < length; row++) {
    const value = valueAt(row);
    const own = typeOfValue(value);
    if (own !== type) type = commonType(type, own) ?? 'string';
    if (value instanceof ZonedDate) zones.add(value.zone);
    if (typeof value === 'bigint') hasWideInteger ||= !Number.isSafeInteger(Number(value));
    else if (own === 'unknown' || typeof value === 'object') rejectUnstorable(value, name, row);
  }
  if (type === 'empty') return { name, type: whenEmpty, vector: new MissingVector(length) };
  // A float would round the integer.
  if (type === 'float' && hasWideInteger) type = 'string';
  const builder = builderFor(type, length);
  for (let row = 0; row < length; row++) builder.push(fromValue(valueAt(row), type));
  const parameters = commonParameters(type, [...zones].map(instantIn));
  return { name, ...fullType({ type, parameters }), vector: builder.finish() };
}

/** A column of type `unknown` gets its type from its values. */
export function withKnownType(column: Column): Column {
  const { name, type, vector } = column;
  return type === 'unknown' ? columnFromValues(name, vector.length, (row) => vector.get(row)) : column;
}

function rejectUnstorable(value: unknown, column: string, row: number): void {
  const kind = unstorableKind(value);
  if (kind === undefined) return;
  const types: ColumnType[] = ['string', 'integer', 'float', 'boolean', 'date', 'datetime', 'list', 'struct'];
  throw runError(`row ${row + 1} of column "${column}" holds ${kind}`, {
    hint: `a value is null, or one of ${types.map(typeName).join(', ')}`,
  });
}

function unstorableKind(value: unknown): string | undefined {
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid Date' : undefined;
  if (value instanceof Promise) return 'a Promise that was not awaited';
  return value instanceof Map || value instanceof Set ? `a ${value.constructor.name}` : undefined;
}
