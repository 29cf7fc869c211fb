// Numbers and dates in their plainest spelling, read straight from bytes. A value and its shape give the text back.
import { daysOf, formatDate, formatDatetime, MICROS_PER_SECOND } from '../../frame/expression/time.js';
import { fourDigits } from '../../frame/table/word-at-a-time.js';
import { Byte } from '../text/byte.js';

/** Shapes from 0 to 15 are numbers with that many decimals. */
export enum Shape {
  date = 16,
  timeWithT,
  timeWithSpace,
  /** `31/01/2024`, then with `09:30`, then with `09:30:00`. */
  britishDate,
  britishMinute,
  britishSecond,
  /** A float of many digits, as JavaScript and Python print it. */
  shortest,
  missing,
  /** Not plain: its text is kept. */
  other,
}

enum Plain {
  /** This many digits are exact in a double, and so is the division by a power of ten. */
  maxDigits = 15,
  /** Outside these years, microseconds need a bigint. */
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
  decimal: number,
  values: Float64Array,
  row: number,
): number {
  if (end - start >= 10) {
    if (words.getUint8(start + 4) === Byte.minus) return readIsoTime(words, start, end, values, row);
    if (words.getUint8(start + 2) === Byte.slash) return readBritishTime(words, start, end, values, row);
  }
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
    else if (digit === decimal - Byte.zero && point < 0) point = at;
    else return Shape.other;
  }
  const wholeDigits = (point < 0 ? end : point) - first;
  const decimals = point < 0 ? 0 : end - point - 1;
  if (wholeDigits === 0 || point === end - 1 || wholeDigits + decimals > Plain.maxDigits) return Shape.other;
  if ((wholeDigits > 1 && words.getUint8(first) === Byte.zero) || (first > start && digits === 0))
    return Shape.other;
  if (decimals > 0) digits /= POWERS_OF_TEN[decimals] ?? 1;
  values[row] = first > start ? -digits : digits;
  return decimals;
}

/** The number that two pairs of digits spell together, or -1. */
function twoPairs(words: DataView, first: number, second: number): number {
  return fourDigits(words.getUint16(first, true) | (words.getUint16(second, true) << 16));
}

/** For a cell that has too many digits for `readPlainCell`. */
export function readLongFloat(text: string, values: Float64Array, row: number): number {
  const value = Number(text);
  values[row] = value;
  return text.includes('.') && String(value) === text ? Shape.shortest : Shape.other;
}

/** NaN unless it is a date. A part that is not digits comes as -1. */
function daysFrom(year: number, monthAndDay: number): number {
  const month = (monthAndDay / 100) | 0;
  const day = monthAndDay - month * 100;
  const years = year - Plain.firstYear;
  if (years < 0 || years >= Plain.years || month > 12 || day < 1 || day > 31) return Number.NaN;
  const key = years * 512 + month * 32 + day;
  const known = KNOWN_DAYS[key] ?? 0;
  if (known !== 0) return known;
  const days = daysOf(year, month, day);
  KNOWN_DAYS[key] = days ?? 0;
  return days ?? Number.NaN;
}

/** The time of a cell whose date takes 10 bytes and whose clock, `09:30` or `09:30:00`, follows a separator. Or NaN. */
function microsFrom(days: number, words: DataView, start: number, end: number): number {
  const hourAndMinute = twoPairs(words, start + 11, start + 14);
  const hour = (hourAndMinute / 100) | 0;
  const minute = hourAndMinute - hour * 100;
  let second = 0;
  if (end - start > 16) {
    second =
      words.getUint8(start + 16) === Byte.colon
        ? fourDigits(0x3030 | (words.getUint16(start + 17, true) << 16))
        : -1;
  }
  const isClock = words.getUint8(start + 13) === Byte.colon && hour < 24 && minute >= 0 && minute < 60;
  if (!isClock || second < 0 || second > 59) return Number.NaN;
  return (((days * 24 + hour) * 60 + minute) * 60 + second) * MICROS_PER_SECOND;
}

function readIsoTime(words: DataView, start: number, end: number, values: Float64Array, row: number): number {
  const length = end - start;
  if ((length !== 10 && length !== 19) || words.getUint8(start + 7) !== Byte.minus) return Shape.other;
  const days = daysFrom(fourDigits(words.getInt32(start, true)), twoPairs(words, start + 5, start + 8));
  const value = length === 10 ? days : microsFrom(days, words, start, end);
  if (Number.isNaN(value)) return Shape.other;
  values[row] = value;
  if (length === 10) return Shape.date;
  const separator = words.getUint8(start + 10);
  return separator === Byte.letterT
    ? Shape.timeWithT
    : separator === Byte.space
      ? Shape.timeWithSpace
      : Shape.other;
}

function readBritishTime(
  words: DataView,
  start: number,
  end: number,
  values: Float64Array,
  row: number,
): number {
  const length = end - start;
  const hasClock = (length === 16 || length === 19) && words.getUint8(start + 10) === Byte.space;
  if ((length !== 10 && !hasClock) || words.getUint8(start + 5) !== Byte.slash) return Shape.other;
  const days = daysFrom(fourDigits(words.getInt32(start + 6, true)), twoPairs(words, start + 3, start));
  const value = hasClock ? microsFrom(days, words, start, end) : days;
  if (Number.isNaN(value)) return Shape.other;
  values[row] = value;
  return length === 10 ? Shape.britishDate : length === 16 ? Shape.britishMinute : Shape.britishSecond;
}

export function plainText(value: number, shape: number, decimal: number): string {
  if (shape === Shape.shortest) return String(value);
  if (shape < Shape.date) return value.toFixed(shape).replace('.', String.fromCharCode(decimal));
  const iso = isDay(shape) ? formatDate(value) : formatDatetime(value);
  if (shape === Shape.date || shape === Shape.timeWithT) return iso;
  if (shape === Shape.timeWithSpace) return iso.replace('T', ' ');
  const british = iso.replace(/^(\d+)-(\d+)-(\d+)/, '$3/$2/$1').replace('T', ' ');
  return shape === Shape.britishMinute ? british.slice(0, 16) : british;
}

/** Whether the value is in days, not microseconds. */
export function isDay(shape: number | undefined): boolean {
  return shape === Shape.date || shape === Shape.britishDate;
}

/** A number below 32. The typing rules treat all plain cells of one class alike, so one can stand for the rest. */
export function cellClassOf(
  value: number,
  shape: number,
  words: DataView,
  start: number,
  end: number,
): number {
  const sign = value < 0 ? 1 : 0;
  if (shape >= Shape.date) {
    if (shape < Shape.britishDate) return shape;
    if (shape === Shape.shortest) return 12 + sign;
    // Does it rule out the month coming first, allow it, or read the same either way?
    const day = words.getUint16(start);
    const order = day > 0x3132 ? 0 : day === words.getUint16(start + 3) ? 2 : 1;
    return Shape.britishDate + 3 * (shape - Shape.britishDate) + order;
  }
  if (shape === 0) return sign + (end - start >= 10 ? 2 : 0);
  const size = Math.abs(value);
  const couldBeThousands = shape === 3 && size >= 1 && size < 1000;
  return 4 + sign + (couldBeThousands ? 2 : 0) + (Number.isInteger(value) ? 4 : 0);
}
