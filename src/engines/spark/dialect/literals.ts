import { scaledText, unitsOf } from '../../../frame/expression/decimal.js';
import { formatDate, formatDatetime } from '../../../frame/expression/time.js';
import {
  type Cell,
  type ColumnType,
  digitsOf,
  isDecimal,
  isNumberCell,
  type PlainType,
} from '../../../frame/expression/types.js';
import { decimalName } from '../../sql/spellings/decimals.js';

/** An instant is held in UTC, so that the server's zone cannot shift it. */
const TYPES: Readonly<Record<PlainType, string>> = {
  string: 'STRING',
  integer: 'BIGINT',
  float: 'DOUBLE',
  boolean: 'BOOLEAN',
  date: 'DATE',
  datetime: 'TIMESTAMP_NTZ',
  instant: 'TIMESTAMP_NTZ',
  empty: 'BOOLEAN',
  list: 'BIGINT',
  struct: 'BIGINT',
  unknown: 'BIGINT',
};

export function typeName(type: ColumnType): string {
  return isDecimal(type) ? decimalName(type) : TYPES[type];
}

/** Spark reads escapes in a literal, and may expand `${…}` anywhere in a statement. Half a character is U+FFFD, as in UTF-8. */
export function text(value: string): string {
  const escaped = value.replace(/[\\']|\$(?=\{)|[\p{Cc}\p{Cs}]/gu, (found) => {
    if (found === '\\' || found === "'") return `\\${found}`;
    return found < '\ud800' ? `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}` : '\ufffd';
  });
  return `'${escaped}'`;
}

export function identifier(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

export function float(value: number): string {
  if (!Number.isFinite(value)) return `'${value}'::DOUBLE`;
  return value < 0 || Object.is(value, -0) ? `(-${-value}D)` : `${value}D`;
}

export function literal(value: Cell, type: ColumnType): string {
  if (value === null) return `NULL::${typeName(type)}`;
  if (isDecimal(type)) {
    const { scale } = digitsOf(type);
    return `'${scaledText(unitsOf(value, scale), scale)}'::${typeName(type)}`;
  }
  if (type === 'string') return text(String(value));
  if (!isNumberCell(value)) return String(value);
  if (type === 'integer') return value < 0 ? `(${value}L)` : `${value}L`;
  if (type === 'float') return float(Number(value));
  const written = type === 'date' ? formatDate(Number(value)) : formatDatetime(value);
  return `'${written}'::${TYPES[type]}`;
}

export function isShortLiteral(sql: string): boolean {
  return /^\d+$|^\(?-?\d[\d.e+-]*[LD]\)?$|^'[^']{0,40}'(?:::[\w(,)]+)?$/.test(sql);
}

/**
 * SQL's `let`, for a branch that few rows take, or for after an aggregate: it needs no inner SELECT, but Spark
 * interprets it. `name` has no digit, as every column's has.
 */
export function binding(name: string, value: string, body: string): string {
  return `transform(array(${value}), ${name} -> ${body})[0]`;
}
