// Converts between the values that YAML and JSON can hold and the cells of a typed column.

import { castCell } from '../../frame/expression/cast.js';
import { EXACT_DIGITS } from '../../frame/expression/decimal.js';
import { decimalLiteral, writtenLiteral } from '../../frame/expression/decimal-calls.js';
import { parseIsoTime } from '../../frame/expression/time.js';
import { type Literal, literal } from '../../frame/expression/tree.js';
import {
  type Cell,
  type ColumnType,
  commonType,
  type DecimalType,
  isDecimal,
  isNumeric,
  isTemporal,
  MAX_DIGITS,
} from '../../frame/expression/types.js';

import type { DataValue, Scalar } from '../../yaml/option.js';
import { looksLikeCode, plainOf, WrittenValue } from '../../yaml/written-value.js';

/** The value as a column of this type would hold it, widened if need be. Undefined for a value of another kind. */
export function literalFor(value: DataValue, type: ColumnType): Literal | undefined {
  const read = readAs(scalarFor(value, type), type);
  const own = isDecimal(type) ? (asDecimal(value, type) ?? read) : read;
  const shared = commonType(own.type, type);
  if (shared === undefined || shared === 'unknown') return shared && own;
  const cell = castCell(own.value, own.type, shared);
  // No decimal has room for both. The step warns, and goes on with floats.
  return cell === null && isDecimal(shared) && own.value !== null ? own : literal(cell, shared);
}

/** The cell of this type that equals the value: for text, as it was written. Undefined where the type has none. */
export function cellFor(value: DataValue, type: ColumnType): Cell | undefined {
  if (type === 'string' && value !== null && !Number.isNaN(value)) return String(value);
  const held = literalFor(value, type);
  if (!held || held.value === null) return held?.value;
  return castCell(held.value, held.type, type) ?? undefined;
}

/** A code stays text in a column of text. A column with no values may be one of numbers, so `2.50` is a number there. */
export function scalarFor(given: DataValue, type: ColumnType): Scalar {
  const isText = typeof plainOf(given) === 'string' || looksLikeCode(given);
  const staysText = type === 'string' || (type === 'empty' && !String(given).includes('.'));
  return given instanceof WrittenValue && isText && staysText ? given.text : plainOf(given);
}

/** A number with every digit that was written. A saved fit has one that is too long for a float as text. */
function asDecimal(value: DataValue, type: DecimalType): Literal | undefined {
  const written = writtenLiteral(value);
  if (written.type === 'string' && String(written.value).length <= EXACT_DIGITS) return undefined;
  const exact = decimalLiteral(written, MAX_DIGITS);
  return exact && castCell(exact.value, exact.type, type) !== null ? exact : decimalLiteral(written);
}

/** Dates, infinities and integers beyond 2^53 are written as text. */
function readAs(value: Scalar, type: ColumnType): Literal {
  if (typeof value !== 'string') return literal(Number.isNaN(value) ? null : value);
  const timeType = isTemporal(type) ? parseIsoTime(value)?.type : undefined;
  if (timeType) return literal(castCell(value, 'string', timeType), timeType);
  if (!isNumeric(type) || !/^-?(?:inf|[1-9]\d{15,})$/.test(value)) return literal(value);
  return literal(castCell(value, 'string', 'integer') ?? castCell(value, 'string', 'float'));
}
