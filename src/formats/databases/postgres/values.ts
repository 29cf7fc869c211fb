// PostgreSQL's text for a value, in the spellings that `inTransaction` sets.

import { EXACT_DIGITS, POWERS, scaledDecimal, unitsOf } from '../../../frame/expression/decimal.js';
import { daysOf, MICROS_PER_SECOND, microsOf } from '../../../frame/expression/time.js';
import { type Cell, fitsInteger, type Integer, toInteger } from '../../../frame/expression/types.js';
import { UnreadableColumn } from '../../columnar/collector.js';

const ZERO = 0x30;

/** Of digits alone, or else NaN. */
function digitsAt(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (!(digit >= 0 && digit <= 9)) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

export function parseInteger(text: string): Integer {
  if (text.length > EXACT_DIGITS) return toInteger(BigInt(text));
  return text[0] === '-' ? Number(text) : digitsAt(text, 0, text.length);
}

/** A float prints as any decimal of few digits. */
export function parseDecimal(text: string, scale: number): Cell {
  return text.length > EXACT_DIGITS ? scaledDecimal(unitsOf(text, scale), scale) : Number(text);
}

/** `2024-07-01` or `0044-03-15 BC`, with a time between the two or not. */
export function parseDate(text: string): number {
  const dash = text.indexOf('-');
  const year = digitsAt(text, 0, dash);
  const month = digitsAt(text, dash + 1, dash + 3);
  // There is no year 0: the one before 1 is 1 BC.
  const days = daysOf(text.endsWith('BC') ? 1 - year : year, month, digitsAt(text, dash + 4, dash + 6));
  if (days !== null && !Number.isNaN(days) && dash >= 4) return days;
  throw new UnreadableColumn(
    text.endsWith('infinity') ? `the date "${text}"` : 'dates in another DateStyle than ISO',
  );
}

/** `2024-07-01 00:30:00.5+01`. The offset is that of the server's zone, and before 1900 may have seconds. */
export function parseTimestamp(text: string): Integer {
  const days = parseDate(text);
  const clock = text.indexOf('-') + 7;
  const last = text.endsWith('BC') ? text.length - 3 : text.length;
  let sign = clock + 8;
  while (sign < last && text[sign] !== '+' && text[sign] !== '-') sign++;
  const offset = sign < last ? secondsAt(text, sign + 1, last) * (text[sign] === '-' ? -1 : 1) : 0;
  const fraction = sign > clock + 8 ? digitsAt(text, clock + 9, sign) * (POWERS[clock + 15 - sign] ?? 1) : 0;
  const micros = microsOf(days, (secondsAt(text, clock, last) - offset) * MICROS_PER_SECOND + fraction);
  if (typeof micros === 'bigint' && !fitsInteger(micros))
    throw new UnreadableColumn('a time after the year 294,246');
  return micros;
}

/** `hh`, `hh:mm` or `hh:mm:ss`. */
function secondsAt(text: string, start: number, end: number): number {
  let seconds = digitsAt(text, start, start + 2) * 3600;
  if (start + 2 < end && text[start + 2] === ':') seconds += digitsAt(text, start + 3, start + 5) * 60;
  if (start + 5 < end && text[start + 5] === ':') seconds += digitsAt(text, start + 6, start + 8);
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
