// PostgreSQL's text for a value, in the spellings that `inTransaction` sets.

import { EXACT_DIGITS, POWERS, scaledDecimal, unitsOf } from '../../../frame/expression/decimal.js';
import { daysOf, MICROS_PER_SECOND, microsOf } from '../../../frame/expression/time.js';
import { type Cell, fitsInteger, type Integer, toInteger } from '../../../frame/expression/types.js';
import { UnreadableColumn } from '../../columnar/collector.js';

const [MINUS, POINT, ZERO, COLON, PLUS, LETTER_C] = [0x2d, 0x2e, 0x30, 0x3a, 0x2b, 0x43];

/** Of digits alone, or else NaN. */
function digitsAt(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] ?? 0) - ZERO;
    if (digit < 0 || digit > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

export function parseInteger(bytes: Buffer, start: number, end: number): Integer {
  if (end - start > EXACT_DIGITS) return toInteger(BigInt(bytes.toString('latin1', start, end)));
  return bytes[start] === MINUS ? -digitsAt(bytes, start + 1, end) : digitsAt(bytes, start, end);
}

/** Of a column with a declared scale, which every value then shows. */
export function parseDecimal(bytes: Buffer, start: number, end: number, scale: number): Cell {
  const point = end - scale - 1;
  if (end - start > EXACT_DIGITS || bytes[point] !== POINT)
    return scaledDecimal(unitsOf(bytes.toString('latin1', start, end), scale), scale);
  const isNegative = bytes[start] === MINUS;
  const power = POWERS[scale] ?? 1;
  const units =
    digitsAt(bytes, isNegative ? start + 1 : start, point) * power + digitsAt(bytes, point + 1, end);
  return (isNegative ? -units : units) / power;
}

/** `2024-07-01` or `0044-03-15 BC`, with a time between the two or not. */
export function parseDate(bytes: Buffer, start: number, end: number): number {
  const dash = endOfYear(bytes, start, end);
  const year = digitsAt(bytes, start, dash);
  const month = digitsAt(bytes, dash + 1, dash + 3);
  // There is no year 0: the one before 1 is 1 BC.
  const days = daysOf(
    bytes[end - 1] === LETTER_C ? 1 - year : year,
    month,
    digitsAt(bytes, dash + 4, dash + 6),
  );
  if (days !== null && !Number.isNaN(days) && dash + 6 <= end) return days;
  const text = bytes.toString('latin1', start, end);
  throw new UnreadableColumn(
    text.endsWith('infinity') ? `the date "${text}"` : 'dates in another DateStyle than ISO',
  );
}

function endOfYear(bytes: Buffer, start: number, end: number): number {
  let at = start + 4;
  while (at < end && bytes[at] !== MINUS) at++;
  return at;
}

/** `2024-07-01 00:30:00.5+01`. The offset is that of the server's zone, and before 1900 may have seconds. */
export function parseTimestamp(bytes: Buffer, start: number, end: number): Integer {
  const days = parseDate(bytes, start, end);
  const clock = endOfYear(bytes, start, end) + 7;
  const last = bytes[end - 1] === LETTER_C ? end - 3 : end;
  let sign = clock + 8;
  while (sign < last && bytes[sign] !== PLUS && bytes[sign] !== MINUS) sign++;
  const offset = sign < last ? secondsAt(bytes, sign + 1, last) * (bytes[sign] === MINUS ? -1 : 1) : 0;
  const fraction = sign > clock + 8 ? digitsAt(bytes, clock + 9, sign) * (POWERS[clock + 15 - sign] ?? 1) : 0;
  const micros = microsOf(days, (secondsAt(bytes, clock, last) - offset) * MICROS_PER_SECOND + fraction);
  if (typeof micros === 'bigint' && !fitsInteger(micros))
    throw new UnreadableColumn('a time after the year 294,246');
  return micros;
}

/** `hh`, `hh:mm` or `hh:mm:ss`. */
function secondsAt(bytes: Buffer, start: number, end: number): number {
  let seconds = digitsAt(bytes, start, start + 2) * 3600;
  if (start + 2 < end && bytes[start + 2] === COLON) seconds += digitsAt(bytes, start + 3, start + 5) * 60;
  if (start + 5 < end && bytes[start + 5] === COLON) seconds += digitsAt(bytes, start + 6, start + 8);
  return seconds;
}

/** Lists within lists for each further dimension. Bounds, as in `[0:1]={a,b}`, are dropped. */
export function parseArray(text: string, item: (text: string) => unknown): unknown[] {
  const open: unknown[][] = [];
  let list: unknown[] = [];
  const tokens = /[{}]|"([^"\\]*(?:\\[\s\S][^"\\]*)*)"|[^,{}]+/g;
  for (const [token, quoted] of text.slice(text.indexOf('{') + 1, -1).matchAll(tokens)) {
    if (token === '{') {
      const inner: unknown[] = [];
      list.push(inner);
      open.push(list);
      list = inner;
    } else if (token === '}') list = open.pop() ?? list;
    else if (quoted !== undefined) list.push(item(quoted.replace(/\\([\s\S])/g, '$1')));
    else list.push(token === 'NULL' ? null : item(token));
  }
  return list;
}
