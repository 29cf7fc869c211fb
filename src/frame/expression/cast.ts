import type { Scalar } from '../../yaml/option.js';
import { toDecimal, unscale } from './decimal.js';
import { membersOf } from './struct.js';
import { dayOf, formatDate, formatDatetime, microsOf, parseIsoTime, timeOfDay } from './time.js';
import {
  type Cell,
  type ColumnType,
  fitsInteger,
  type Integer,
  isDecimal,
  isNumberCell,
  isTemporal,
  toInteger,
} from './types.js';

/** A value as it is written to a text file. Missing is the empty string. */
export function cellText(cell: Cell, type: ColumnType): string {
  if (cell === null) return '';
  if (typeof cell === 'object') return jsonText(cell);
  if (isNumberCell(cell)) {
    if (type === 'date') return formatDate(Number(cell));
    if (type === 'datetime') return formatDatetime(cell);
    if (type === 'instant') return `${formatDatetime(cell)}Z`;
    if (cell === Infinity) return 'inf';
    if (cell === -Infinity) return '-inf';
  }
  return String(cell);
}

/** A cell as YAML or JSON can hold it: dates, infinities, wide integers and lists become text. */
export function scalarOf(cell: Cell, type: ColumnType): Scalar {
  if (cell === null || typeof cell === 'boolean') return cell;
  return typeof cell === 'number' && Number.isFinite(cell) && !isTemporal(type) ? cell : cellText(cell, type);
}

/** JSON in which a bigint keeps every digit. */
export function jsonText(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  // JSON has no word for infinity. This number is valid, and parsers round it to that.
  if (value === Infinity || value === -Infinity) return value > 0 ? '1e999' : '-1e999';
  if (Array.isArray(value)) return `[${value.map(jsonText).join(',')}]`;
  if (typeof value !== 'object' || value === null || value instanceof Date)
    return JSON.stringify(value ?? null);
  const members = membersOf(value).map(([key, member]) => `${JSON.stringify(key)}:${jsonText(member)}`);
  return `{${members.join(',')}}`;
}

/**
 * Converts a value, or gives null where the new type has no such value: 1.5 is no integer, and noon is no date.
 * Only a long integer or decimal is rounded, on its way to a float. Dates and numbers do not convert into each other.
 */
export function castCell(cell: Cell, from: ColumnType, to: ColumnType): Cell {
  if (cell === null || from === to || to === 'unknown') return cell;
  if (to === 'string') return cellText(cell, from);
  if (typeof cell === 'string') return parseCell(cell.trim(), to);
  if (typeof cell === 'object') return to === (Array.isArray(cell) ? 'list' : 'struct') ? cell : null;
  if (isTemporal(from) && isNumberCell(cell))
    return castTime(from === 'date' ? microsOf(Number(cell)) : cell, to);
  if (to === 'float') return Number(cell);
  if (isDecimal(to)) return toDecimal(typeof cell === 'boolean' ? Number(cell) : cell, to);
  if (to === 'integer' && isDecimal(from) && isNumberCell(cell)) return unscale(cell, 0) ?? null;
  if (to === 'integer') return wholeNumber(typeof cell === 'boolean' ? Number(cell) : cell);
  if (to === 'boolean') return Number(cell) === 0 || Number(cell) === 1 ? Boolean(cell) : null;
  return null;
}

/** "007" is a code, not the number 7. */
export function hasLeadingZero(text: string): boolean {
  return /^\s*[+-]?0\d/.test(text);
}

export function wholeNumber(value: number | bigint): Integer | null {
  if (Number.isSafeInteger(value)) return value || 0;
  const isWhole = typeof value === 'bigint' || Number.isInteger(value);
  return isWhole && fitsInteger(value) ? toInteger(BigInt(value)) : null;
}

function castTime(micros: Integer, to: ColumnType): Cell {
  if (to === 'date') return timeOfDay(micros) === 0 ? dayOf(micros) : null;
  return isTemporal(to) ? micros : null;
}

function parseCell(text: string, to: ColumnType): Cell {
  if (isDecimal(to)) return toDecimal(text, to);
  if (to === 'integer') {
    const digits = /^([+-]?\d+)(?:\.0*)?$/.exec(text)?.[1];
    if (digits === undefined) return null;
    return wholeNumber(digits.length < 16 ? Number(digits) : BigInt(digits));
  }
  if (to === 'float') {
    if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text)) return Number(text);
    return /^[+-]?inf(?:inity)?$/i.test(text) ? (text.startsWith('-') ? -Infinity : Infinity) : null;
  }
  if (to === 'boolean') return /^(?:true|false|1|0)$/i.test(text) ? /^[t1]/i.test(text) : null;
  const time = parseIsoTime(text);
  return time && castTime(time.micros, to);
}
