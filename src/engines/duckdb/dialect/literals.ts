import { cellText } from '../../../frame/expression/cast.js';
import { scaledText, unitsOf } from '../../../frame/expression/decimal.js';
import {
  type Cell,
  type ColumnType,
  digitsOf,
  isDecimal,
  type PlainType,
} from '../../../frame/expression/types.js';
import { decimalName } from '../../sql/spellings/decimals.js';

/** An instant is held in UTC, so that no setting of the machine can shift it. */
const TYPES: Readonly<Record<PlainType, string>> = {
  string: 'VARCHAR',
  integer: 'BIGINT',
  float: 'DOUBLE',
  boolean: 'BOOLEAN',
  date: 'DATE',
  datetime: 'TIMESTAMP',
  instant: 'TIMESTAMP',
  empty: 'BOOLEAN',
  list: 'BIGINT',
  struct: 'BIGINT',
  unknown: 'BIGINT',
};

export function typeName(type: ColumnType): string {
  return isDecimal(type) ? decimalName(type) : TYPES[type];
}

export function text(value: string): string {
  const quoted = `'${value.replaceAll("'", "''")}'`;
  return value.includes('\0') ? `(${quoted.replaceAll('\0', "' || chr(0) || '")})` : quoted;
}

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function literal(value: Cell, type: ColumnType): string {
  if (value === null) return `NULL::${typeName(type)}`;
  if (isDecimal(type)) {
    const { scale } = digitsOf(type);
    return `'${scaledText(unitsOf(value, scale), scale)}'::${typeName(type)}`;
  }
  if (type === 'string') return text(String(value));
  if (type === 'boolean') return String(value);
  if (type === 'integer') return Number(value) < 0 ? `'${value}'::BIGINT` : `${value}::BIGINT`;
  if (type === 'float') return `'${Object.is(value, -0) ? '-0' : value}'::DOUBLE`;
  return `'${cellText(value, type === 'date' ? type : 'datetime')}'::${TYPES[type]}`;
}

export function isShortLiteral(sql: string): boolean {
  return /^-?\d+::\w+$|^'[^']{0,40}'(?:::[\w(,)]+)?$/.test(sql);
}
