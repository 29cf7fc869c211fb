// Numbers and dates in their plainest spelling, read straight from bytes. A value and its shape give the text back.

import { daysOf, formatDate, formatDatetime, MICROS_PER_SECOND } from '../../expression/time.js';
import { Byte } from '../text/byte.js';

/** Shapes from 0 to 15 are numbers with that many decimals. */
export enum Shape {
  date = 16,
  timeWithT,
  timeWithSpace,
  missing,
  odd,
}

/** So many digits are exact in a double, and so is the division by a power of ten. */
const MAX_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** Puts the cell's value in `values[row]`, and returns its shape. The cell is not empty. */
export function readPlainCell(
  bytes: Uint8Array,
  start: number,
  end: number,
  values: Float64Array,
  row: number,
): number {
  const first = bytes[start] === Byte.minus ? start + 1 : start;
  let digits = 0;
  let point = -1;
  for (let at = first; at < end; at++) {
    const digit = (bytes[at] ?? 0) - Byte.zero;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === Byte.point - Byte.zero && point < 0) point = at;
    else if (digit === Byte.minus - Byte.zero && at === start + 4)
      return readPlainTime(bytes, start, end, values, row);
    else return Shape.odd;
  }
  const wholeDigits = (point < 0 ? end : point) - first;
  const decimals = point < 0 ? 0 : end - point - 1;
  if (wholeDigits === 0 || point === end - 1 || wholeDigits + decimals > MAX_DIGITS) return Shape.odd;
  if ((wholeDigits > 1 && bytes[first] === Byte.zero) || (first > start && digits === 0)) return Shape.odd;
  values[row] = (first > start ? -digits : digits) / (POWERS_OF_TEN[decimals] ?? 1);
  return decimals;
}

/** NaN unless they are digits. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = (bytes[at] ?? 0) - Byte.zero;
  const units = (bytes[at + 1] ?? 0) - Byte.zero;
  return tens >= 0 && tens <= 9 && units >= 0 && units <= 9 ? tens * 10 + units : Number.NaN;
}

function readPlainTime(
  bytes: Uint8Array,
  start: number,
  end: number,
  values: Float64Array,
  row: number,
): number {
  const length = end - start;
  if ((length !== 10 && length !== 19) || bytes[start + 7] !== Byte.minus) return Shape.odd;
  const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
  // Further out, microseconds need a bigint.
  if (!(year >= 1700 && year < 2250)) return Shape.odd;
  const days = daysOf(year, twoDigits(bytes, start + 5), twoDigits(bytes, start + 8));
  if (days === null) return Shape.odd;
  values[row] = days;
  if (length === 10) return Shape.date;
  const hour = twoDigits(bytes, start + 11);
  const minute = twoDigits(bytes, start + 14);
  const second = twoDigits(bytes, start + 17);
  const hasColons = bytes[start + 13] === Byte.colon && bytes[start + 16] === Byte.colon;
  if (!(hasColons && hour < 24 && minute < 60 && second < 60)) return Shape.odd;
  values[row] = (((days * 24 + hour) * 60 + minute) * 60 + second) * MICROS_PER_SECOND;
  const mark = bytes[start + 10];
  return mark === Byte.letterT ? Shape.timeWithT : mark === Byte.space ? Shape.timeWithSpace : Shape.odd;
}

export function plainText(value: number, shape: number): string {
  if (shape < Shape.date) return value.toFixed(shape);
  if (shape === Shape.date) return formatDate(value);
  return shape === Shape.timeWithT ? formatDatetime(value) : formatDatetime(value).replace('T', ' ');
}

/** A number below 32. The typing rules treat all plain cells of one sort alike, so one can stand for the rest. */
export function sortOf(value: number, shape: number, length: number): number {
  if (shape >= Shape.date) return shape;
  const sign = value < 0 ? 1 : 0;
  if (shape === 0) return sign + (length >= 10 ? 2 : 0);
  const size = Math.abs(value);
  const couldBeThousands = shape === 3 && size >= 1 && size < 1000;
  return 4 + sign + (couldBeThousands ? 2 : 0) + (Number.isInteger(value) ? 4 : 0);
}
