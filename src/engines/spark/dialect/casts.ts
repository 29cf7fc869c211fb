import { ISO_TIME, MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import { type ColumnType, isDecimal, isTemporal } from '../../../frame/expression/types.js';
import type { CallSite } from '../../sql/dialect.js';
import { asDecimal, decimalText } from './decimals.js';
import { floatText } from './float-text.js';
import { literal, text, typeName } from './literals.js';
import { isInteger } from './numbers.js';
import { trimmed } from './text.js';
import { epochMicros, offsetMinutes, plusMicros } from './time.js';

type Naming = Pick<CallSite, 'named'>;

// Java's $ also matches before a last line break, and its \z does not.
const INTEGER = text(String.raw`^[+-]?\d++(\.0*+)?\z`);
const FLOAT = text(String.raw`(?i)^[+-]?((\d++(\.\d*+)?|\.\d++)(e[+-]?\d++)?|inf(inity)?)\z`);
const TIME = text(ISO_TIME.source.replace(/\$$/, '\\z'));

/** As `cellText`, but a missing value stays so. */
export function textOf(column: string, type: ColumnType): string {
  if (type === 'float') return floatText(column);
  if (isDecimal(type)) return decimalText(column, type);
  if (!isTemporal(type)) return `${column}::STRING`;
  // Spark puts a sign before a year past 9999.
  const date = `ltrim('+', ${column}::DATE::STRING)`;
  if (type === 'date') return date;
  // Spark writes as few decimals as it can.
  const micros = epochMicros(column);
  const width = `CASE WHEN ${micros} % ${MICROS_PER_SECOND} = 0 THEN 8 WHEN ${micros} % 1000 = 0 THEN 12 ELSE 15 END`;
  const clock = `rpad(substring_index(${column}::STRING, ' ', -1), ${width}, '0')`;
  return `(${date} || 'T' || ${clock}${type === 'instant' ? " || 'Z'" : ''})`;
}

export function cast({ named }: Naming, value: string, from: ColumnType, to: ColumnType): string {
  const nothing = literal(null, to);
  if (from === 'empty' || to === 'empty') return nothing;
  if (to === 'string') return textOf(named(value), from);
  if (from === 'string') return parse({ named }, named(trimmed(value)), to);
  if (isTemporal(from) !== isTemporal(to)) return nothing;
  if (to === 'date' || (to === 'integer' && isDecimal(from))) return exactly(named(value), to);
  if (to === 'boolean') return `CASE ${named(value)} WHEN 0 THEN false WHEN 1 THEN true END`;
  if (isDecimal(to)) return asDecimal({ named }, named(value), from, to);
  if (to !== 'integer' || from !== 'float') return `CAST(${value} AS ${typeName(to)})`;
  const x = named(value);
  return `CASE WHEN ${x} = rint(${x}) AND ${isInteger(x)} THEN ${x}::BIGINT END`;
}

/** Missing where Spark would cut something off. */
function exactly(column: string, to: ColumnType): string {
  const converted = `${column}::${typeName(to)}`;
  return `CASE WHEN ${converted} = ${column} THEN ${converted} END`;
}

/** Spark's own casts take more, such as "1d" for a float and "2024" for a date. */
function parse({ named }: Naming, column: string, to: ColumnType): string {
  if (isDecimal(to)) return asDecimal({ named }, column, 'string', to);
  if (to === 'boolean')
    return `CASE WHEN lower(${column}) IN ('true', '1') THEN true WHEN lower(${column}) IN ('false', '0') THEN false END`;
  if (isTemporal(to)) return to === 'date' ? exactly(named(isoTime(column)), to) : isoTime(column);
  return to === 'integer'
    ? `CASE WHEN ${column} RLIKE ${INTEGER} THEN TRY_CAST(substring_index(${column}, '.', 1) AS BIGINT) END`
    : `CASE WHEN ${column} RLIKE ${FLOAT} THEN TRY_CAST(${column} AS DOUBLE) END`;
}

function isoTime(column: string): string {
  const local = `TRY_CAST(regexp_extract(${column}, '^.{16}[:.0-9]{0,10}', 0) AS TIMESTAMP_NTZ)`;
  const offset = offsetMinutes(`regexp_extract(substring(${column}, 17), '[+-].*', 0)`);
  return `CASE WHEN ${column} RLIKE ${TIME} THEN CASE
    WHEN length(${column}) = 10 THEN TRY_CAST(${column} AS TIMESTAMP_NTZ)
    ELSE ${plusMicros(local, `${offset} * -${60 * MICROS_PER_SECOND}L`)} END END`;
}
