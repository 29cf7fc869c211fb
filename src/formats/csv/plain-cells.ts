// Numbers and dates in their plainest spelling, read straight from bytes. A value and its shape give the text back.
import { daysOf, formatDate, formatDatetime, MICROS_PER_SECOND } from '../../expression/time.js';
import { Byte } from '../text/byte.js';
import { fourDigits } from './words.js';

/** Shapes from 0 to 15 are numbers with that many decimals. */
export enum Shape {
  date = 16,
  timeWithT,
  timeWithSpace,
  missing,
  odd,
}

enum Plain {
  /** So many digits are exact in a double, and so is the division by a power of ten. */
  maxDigits = 15,
  /** Further out, microseconds need a bigint. */
  firstYear = 1700,
  years = 550,
}

const POWERS_OF_TEN = Float64Array.from({ length: Plain.maxDigits + 1 }, (_, power) => Number(`1e${power}`));
/** The days since 1970 of each date met so far, and 0 for the others. */
const KNOWN_DAYS = new Int32Array(Plain.years * 512);

/** Puts the cell's value in `values[row]`, and returns its shape. The cell is not empty. */
export function readPlainCell(
  words: DataView,
  start: number,
  end: number,
  values: Float64Array,
  row: number,
): number {
  if (end - start >= 10 && words.getUint8(start + 4) === Byte.minus)
    return readPlainTime(words, start, end, values, row);
  const first = words.getUint8(start) === Byte.minus ? start + 1 : start;
  let digits = 0;
  let point = -1;
  let at = first;
  for (; at + 4 <= end; at += 4) {
    const four = fourDigits(words.getInt32(at, true));
    if (four < 0) break;
    digits = digits * 10_000 + four;
  }
  for (; at < end; at++) {
    const digit = words.getUint8(at) - Byte.zero;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === Byte.point - Byte.zero && point < 0) point = at;
    else return Shape.odd;
  }
  const wholeDigits = (point < 0 ? end : point) - first;
  const decimals = point < 0 ? 0 : end - point - 1;
  if (wholeDigits === 0 || point === end - 1 || wholeDigits + decimals > Plain.maxDigits) return Shape.odd;
  if ((wholeDigits > 1 && words.getUint8(first) === Byte.zero) || (first > start && digits === 0))
    return Shape.odd;
  if (decimals > 0) digits /= POWERS_OF_TEN[decimals] ?? 1;
  values[row] = first > start ? -digits : digits;
  return decimals;
}

/** The number that two pairs of digits spell together, or -1. */
function twoPairs(words: DataView, first: number, second: number): number {
  return fourDigits(words.getUint16(first, true) | (words.getUint16(second, true) << 16));
}

function readPlainTime(
  words: DataView,
  start: number,
  end: number,
  values: Float64Array,
  row: number,
): number {
  const length = end - start;
  if ((length !== 10 && length !== 19) || words.getUint8(start + 7) !== Byte.minus) return Shape.odd;
  const year = fourDigits(words.getInt32(start, true)) - Plain.firstYear;
  const monthAndDay = twoPairs(words, start + 5, start + 8);
  const month = (monthAndDay / 100) | 0;
  const day = monthAndDay - month * 100;
  if (year < 0 || year >= Plain.years || month > 12 || day < 1 || day > 31) return Shape.odd;
  const key = year * 512 + month * 32 + day;
  let days = KNOWN_DAYS[key] ?? 0;
  if (days === 0) {
    const counted = daysOf(year + Plain.firstYear, month, day);
    if (counted === null) return Shape.odd;
    days = KNOWN_DAYS[key] = counted | 0;
  }
  values[row] = days;
  if (length === 10) return Shape.date;
  const hourAndMinute = twoPairs(words, start + 11, start + 14);
  const hour = (hourAndMinute / 100) | 0;
  const minute = hourAndMinute - hour * 100;
  const second = fourDigits(0x3030 | (words.getUint16(start + 17, true) << 16));
  const hasColons = words.getUint8(start + 13) === Byte.colon && words.getUint8(start + 16) === Byte.colon;
  if (!hasColons || hour > 23 || minute < 0 || minute > 59 || second < 0 || second > 59) return Shape.odd;
  values[row] = (((days * 24 + hour) * 60 + minute) * 60 + second) * MICROS_PER_SECOND;
  const mark = words.getUint8(start + 10);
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
