// The calendar in whole numbers. JavaScript's Date has no microseconds, and knows the machine's zone.
import { type Integer, toInteger } from './types.js';

export const MICROS_PER_SECOND = 1_000_000;
export const SECONDS_PER_DAY = 86_400;
export const MILLIS_PER_DAY = SECONDS_PER_DAY * 1000;
export const MICROS_PER_DAY = SECONDS_PER_DAY * MICROS_PER_SECOND;

export interface CalendarDate {
  readonly year: number;
  /** From 1. */
  readonly month: number;
  readonly day: number;
}

const DAYS_PER_400_YEARS = 146_097;
/** Years are counted from 1 March below, which puts the leap day last. */
const DAYS_FROM_MARCH_0000_TO_1970 = 719_468;

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** Days since 1970-01-01, or null for a date that does not exist: nothing rolls over. */
export function daysOf(year: number, month: number, day: number): number | null {
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month))) return null;
  const marchYear = month <= 2 ? year - 1 : year;
  const dayOfYear = Math.floor((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) + day - 1;
  return daysBeforeMarchYear(marchYear) + dayOfYear - DAYS_FROM_MARCH_0000_TO_1970;
}

export function calendarDateOf(days: number): CalendarDate {
  const sinceMarch0000 = days + DAYS_FROM_MARCH_0000_TO_1970;
  let marchYear = Math.floor(((sinceMarch0000 + 2) * 400) / DAYS_PER_400_YEARS);
  if (daysBeforeMarchYear(marchYear) > sinceMarch0000) marchYear--;
  const dayOfYear = sinceMarch0000 - daysBeforeMarchYear(marchYear);
  const monthFromMarch = Math.floor((5 * dayOfYear + 2) / 153);
  const month = monthFromMarch < 10 ? monthFromMarch + 3 : monthFromMarch - 9;
  const day = dayOfYear - Math.floor((153 * monthFromMarch + 2) / 5) + 1;
  return { year: month <= 2 ? marchYear + 1 : marchYear, month, day };
}

function daysBeforeMarchYear(year: number): number {
  return year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
}

/** The datetime that lies `microsOfDay` after the start of a day. */
export function microsOf(days: number, microsOfDay = 0): Integer {
  const micros = days * MICROS_PER_DAY + microsOfDay;
  if (Number.isSafeInteger(micros)) return micros;
  return toInteger(BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(microsOfDay));
}

export function timeOfDay(micros: Integer): number {
  const rest = typeof micros === 'number' ? micros % MICROS_PER_DAY : Number(micros % BigInt(MICROS_PER_DAY));
  return rest < 0 ? rest + MICROS_PER_DAY : Math.abs(rest);
}

export function dayOf(micros: Integer): number {
  return Math.round((Number(micros) - timeOfDay(micros)) / MICROS_PER_DAY) || 0;
}

function padded(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

export function formatDate(days: number): string {
  const { year, month, day } = calendarDateOf(days);
  // As in ISO 8601, where the year 0 is 1 BC.
  return `${year < 0 ? '-' : ''}${padded(Math.abs(year), 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

/** `2024-01-31T09:30:00`, with three or six decimals where they are needed. */
export function formatDatetime(micros: Integer): string {
  const time = timeOfDay(micros);
  const seconds = Math.floor(time / MICROS_PER_SECOND);
  const fraction = time % MICROS_PER_SECOND;
  const clock = `${padded(Math.floor(seconds / 3600), 2)}:${padded(Math.floor(seconds / 60) % 60, 2)}:${padded(seconds % 60, 2)}`;
  const decimals = fraction === 0 ? '' : `.${padded(fraction, 6).replace(/000$/, '')}`;
  return `${formatDate(dayOf(micros))}T${clock}${decimals}`;
}

export interface ParsedTime {
  readonly type: 'date' | 'datetime' | 'instant';
  /** For a date, its midnight. */
  readonly micros: Integer;
}

export const ISO_TIME =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6})0*)?)? ?(Z|UTC|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/;

/** Reads an ISO date or time. One that is finer than a microsecond is refused, because it would be changed. */
export function parseIsoTime(text: string): ParsedTime | null {
  const match = ISO_TIME.exec(text);
  if (!match) return null;
  const [
    ,
    year,
    month,
    day,
    hour,
    minute,
    second = 0,
    fraction = '',
    zone,
    sign,
    zoneHour = 0,
    zoneMinute = 0,
  ] = match;
  const days = daysOf(Number(year), Number(month), Number(day));
  if (days === null) return null;
  if (hour === undefined) return { type: 'date', micros: microsOf(days) };
  const offset = (sign === '-' ? -1 : 1) * (Number(zoneHour) * 60 + Number(zoneMinute));
  const seconds = (Number(hour) * 60 + Number(minute) - offset) * 60 + Number(second);
  const micros = microsOf(days, seconds * MICROS_PER_SECOND + Number(fraction.padEnd(6, '0')));
  return { type: zone === undefined ? 'datetime' : 'instant', micros };
}
