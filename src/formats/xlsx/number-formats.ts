// A sheet stores dates, times and padded codes as numbers. Only the cell's format tells them apart.
import { formatDate, formatDatetime, MILLIS_PER_DAY, microsOf } from '../../frame/expression/time.js';
import { Kind } from '../raw-column.js';

export type NumberFormat =
  | { readonly shows: 'number' | 'text' | 'date' | 'datetime' | 'time' }
  | { readonly shows: 'code'; readonly width: number };

export interface CellValue {
  readonly kind: number;
  readonly text: string;
}

/** The serial numbers of 1970-01-01. */
export const EPOCH_1900 = 25_569;
const EPOCH_1904 = 24_107;
/** Excel counts a 29 February 1900, which did not exist. Serial numbers are regular from the day after. */
export const FIRST_REGULAR_SERIAL = 61;
/** The serial number of 10000-01-01. */
export const SERIAL_LIMIT = 2_958_466;
export const TEXT_FORMAT_ID = 49;

/** `code` is undefined for the formats that Excel has built in. */
export function numberFormat(id: number, code: string | undefined): NumberFormat {
  if (code === undefined) return { shows: builtIn(id) };
  const symbols = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, '').split(';')[0] ?? '';
  const hasTime = /[hs]|\[m/i.test(symbols);
  if (/[dy]/i.test(symbols) || (/m/i.test(symbols) && !hasTime))
    return { shows: hasTime ? 'datetime' : 'date' };
  if (hasTime) return { shows: 'time' };
  if (symbols === '@') return { shows: 'text' };
  const digits = symbols.replace(/[ ()-]/g, '');
  return /^0[0#]+$/.test(digits) ? { shows: 'code', width: digits.length } : { shows: 'number' };
}

function builtIn(id: number): Exclude<NumberFormat['shows'], 'code'> {
  const within = (first: number, last: number) => id >= first && id <= last;
  if (within(18, 21) || within(32, 33) || within(45, 47)) return 'time';
  // Ids from 27 on are the date formats of East Asian languages.
  if (within(14, 17) || within(27, 36) || within(50, 58)) return 'date';
  return id === 22 ? 'datetime' : id === TEXT_FORMAT_ID ? 'text' : 'number';
}

export function numberCell(
  written: string,
  format: NumberFormat | undefined,
  countsFrom1904: boolean,
): CellValue {
  const value = Number(written);
  if (!Number.isFinite(value)) return { kind: Kind.untyped, text: written };
  const shows = format?.shows;
  if (shows === 'time' && value >= 0 && value < DURATION_LIMIT)
    return { kind: Kind.untyped, text: clockText(value) };
  if (shows === 'date' || shows === 'datetime' || shows === 'time') {
    const text = dateText(value, shows !== 'date', countsFrom1904);
    if (text !== undefined && (value >= 0 || shows !== 'time')) return { kind: Kind.date, text };
    if (shows === 'time' && value < 0) return { kind: Kind.untyped, text: `-${clockText(-value)}` };
  }
  const long = Number.isInteger(value) && Math.abs(value) >= 1e15 && Math.abs(value) < 1e21 ? Kind.long : 0;
  if (!Number.isSafeInteger(value)) {
    if (/^-?\d{1,19}$/.test(written)) return { kind: Kind.integer | long, text: written };
    return { kind: Kind.float | long, text: Number.isInteger(value) ? value.toExponential() : String(value) };
  }
  const text = String(value);
  const isPadded = format?.shows === 'code' && value >= 0 && text.length < format.width;
  return isPadded
    ? { kind: Kind.untyped, text: text.padStart(format.width, '0') }
    : { kind: Kind.integer | long, text };
}

/** A time format on a larger number of days hides the date of a datetime. */
const DURATION_LIMIT = 10_000;

/** To the millisecond, which is all that Excel keeps of a time. Hours go on past 24. */
function clockText(days: number): string {
  const millis = Math.round(days * MILLIS_PER_DAY);
  const hours = String(Math.floor(millis / 3_600_000)).padStart(2, '0');
  return hours + formatDatetime((millis % 3_600_000) * 1000).slice('1970-01-01T00'.length);
}

function dateText(serial: number, showsTime: boolean, countsFrom1904: boolean): string | undefined {
  const millis = Math.round(serial * MILLIS_PER_DAY);
  const day = Math.floor(millis / MILLIS_PER_DAY);
  const time = millis - day * MILLIS_PER_DAY;
  if (day >= SERIAL_LIMIT || day < -693_593) return undefined;
  const isEarly = !countsFrom1904 && day >= 0 && day < FIRST_REGULAR_SERIAL;
  // Written as Excel shows them. These days do not exist, so they keep the column from being read as dates.
  if (isEarly && day === 0) return time > 0 ? clockText(serial) : '1900-01-00';
  if (isEarly && day === FIRST_REGULAR_SERIAL - 1) return '1900-02-29';
  const days = day - (countsFrom1904 ? EPOCH_1904 : EPOCH_1900) + (isEarly ? 1 : 0);
  return showsTime || time > 0 ? formatDatetime(microsOf(days, time * 1000)) : formatDate(days);
}
