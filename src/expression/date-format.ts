// strftime patterns, as Python reads them, with English names in every locale.
import { configurationError } from '../errors.js';
import {
  type CalendarDate,
  calendarDateOf,
  dayOf,
  daysOf,
  MICROS_PER_SECOND,
  microsOf,
  type ParsedTime,
  timeOfDay,
} from './time.js';
import type { Integer } from './types.js';

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

interface Moment extends CalendarDate {
  readonly days: number;
  readonly seconds: number;
  readonly fraction: number;
}

type Part =
  | 'year'
  | 'month'
  | 'day'
  | 'dayOfYear'
  | 'weekday'
  | 'hour'
  | 'hourOfTwelve'
  | 'afternoon'
  | 'minute'
  | 'second'
  | 'fraction'
  | 'offset';

interface Code {
  readonly write: (moment: Moment) => string;
  readonly pattern: string;
  readonly part: Part;
  readonly read: (text: string) => number;
}

function digits(part: Part, pattern: string, width: number, of: (moment: Moment) => number): Code {
  return { part, pattern, read: Number, write: (moment) => String(of(moment)).padStart(width, '0') };
}

function named(part: Part, names: readonly string[], first: number, of: (moment: Moment) => number): Code {
  return {
    part,
    pattern: names.join('|'),
    read: (text) => first + names.findIndex((name) => name.toLowerCase() === text.toLowerCase()),
    write: (moment) => names[of(moment) - first] ?? '',
  };
}

function zone(pattern: string, utc: string): Code {
  return { part: 'offset', pattern, read: offsetMinutes, write: () => utc };
}

function offsetMinutes(text: string): number {
  const [, sign, hours = 0, minutes = 0] = /^([+-])(\d\d):?(\d\d)?$/.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

const abbreviated = (names: readonly string[]) => names.map((name) => name.slice(0, 3));
const weekdayOf = (days: number) => (((days + 4) % 7) + 7) % 7;
const hourOf = ({ seconds }: Moment) => Math.floor(seconds / 3600);
const newYear = (year: number) => daysOf(year, 1, 1) ?? 0;
const ONE_TO_TWELVE = '1[0-2]|0?[1-9]';
const DAY = '3[01]|[12]\\d|0?[1-9]';
const OFFSET = 'Z|[+-](?:[01]\\d|2[0-3])(?::?[0-5]\\d)?';

const CODES: Readonly<Record<string, Code>> = {
  Y: digits('year', '\\d{4}', 4, ({ year }) => year),
  y: {
    ...digits('year', '\\d\\d', 2, ({ year }) => year % 100),
    read: (text) => Number(text) + (Number(text) < 69 ? 2000 : 1900),
  },
  m: digits('month', ONE_TO_TWELVE, 2, ({ month }) => month),
  b: named('month', abbreviated(MONTH_NAMES), 1, ({ month }) => month),
  B: named('month', MONTH_NAMES, 1, ({ month }) => month),
  d: digits('day', DAY, 2, ({ day }) => day),
  e: { part: 'day', pattern: ` ?(?:${DAY})`, read: Number, write: ({ day }) => String(day).padStart(2) },
  j: digits('dayOfYear', '\\d{1,3}', 3, ({ days, year }) => days - newYear(year) + 1),
  a: named('weekday', abbreviated(DAY_NAMES), 0, ({ days }) => weekdayOf(days)),
  A: named('weekday', DAY_NAMES, 0, ({ days }) => weekdayOf(days)),
  w: digits('weekday', '[0-6]', 1, ({ days }) => weekdayOf(days)),
  u: digits('weekday', '[1-7]', 1, ({ days }) => weekdayOf(days) || 7),
  H: digits('hour', '2[0-3]|[01]?\\d', 2, hourOf),
  I: digits('hourOfTwelve', ONE_TO_TWELVE, 2, (moment) => hourOf(moment) % 12 || 12),
  p: named('afternoon', ['AM', 'PM'], 0, (moment) => (hourOf(moment) < 12 ? 0 : 1)),
  M: digits('minute', '[0-5]?\\d', 2, ({ seconds }) => Math.floor(seconds / 60) % 60),
  S: digits('second', '[0-5]?\\d', 2, ({ seconds }) => seconds % 60),
  f: {
    ...digits('fraction', '\\d{6}0{0,3}|\\d{1,5}', 6, ({ fraction }) => fraction),
    read: (text) => Number(text.padEnd(6, '0').slice(0, 6)),
  },
  z: zone(OFFSET, '+0000'),
  ':z': zone(OFFSET, '+00:00'),
  Z: zone('UTC|GMT', 'UTC'),
};

const SHORTHANDS: Readonly<Record<string, string>> = { F: '%Y-%m-%d', T: '%H:%M:%S', R: '%H:%M', h: '%b' };

/** The pattern's codes, and the literal text between them. */
function piecesOf(pattern: string): (Code | string)[] {
  return (pattern.match(/%[-:]?.?|[^%]+/gs) ?? []).flatMap((piece) => {
    if (piece === '%%') return '%';
    if (!piece.startsWith('%')) return piece;
    const shorthand = SHORTHANDS[piece.slice(1)];
    if (shorthand) return piecesOf(shorthand);
    const code = CODES[piece.replace(/^%-?/, '')];
    if (!code) {
      const known = [...Object.keys(CODES), ...Object.keys(SHORTHANDS), '%'].map((letter) => `%${letter}`);
      throw configurationError(`the date format "${pattern}" has a code that is not supported: "${piece}"`, {
        hint: `the codes are ${known.join(' ')}`,
      });
    }
    if (piece[1] !== '-') return code;
    return { ...code, write: (moment) => code.write(moment).replace(/^[0 ]+(?=.)/, '') };
  });
}

/** For a time that is not `zoned`, `%z` and `%Z` write nothing. */
export function timeFormatter(pattern: string, zoned = true): (micros: Integer) => string {
  const pieces = piecesOf(pattern).filter(
    (piece) => zoned || typeof piece === 'string' || piece.part !== 'offset',
  );
  return (micros) => {
    const days = dayOf(micros);
    const time = timeOfDay(micros);
    const { year, month, day } = calendarDateOf(days);
    const seconds = Math.floor(time / MICROS_PER_SECOND);
    const moment = { year, month, day, days, seconds, fraction: time % MICROS_PER_SECOND };
    let text = '';
    for (const piece of pieces) text += typeof piece === 'string' ? piece : piece.write(moment);
    return text;
  };
}

/** The type of the values that a pattern reads. */
export function timeTypeOf(pattern: string): ParsedTime['type'] {
  const parts = piecesOf(pattern).map((piece) => (typeof piece === 'string' ? undefined : piece.part));
  if (parts.includes('offset')) return 'instant';
  const clock: Part[] = ['hour', 'hourOfTwelve', 'minute', 'second', 'fraction'];
  return clock.some((part) => parts.includes(part)) ? 'datetime' : 'date';
}

/** The regular expression, blind to case, for the text that a pattern reads. It has a group for each code. */
export function timeGrammar(pattern: string): { source: string; codes: readonly Code[] } {
  const pieces = piecesOf(pattern);
  const codes = pieces.filter((piece) => typeof piece !== 'string');
  const has = (part: Part) => codes.some((code) => code.part === part);
  if (codes.length === 0) {
    throw configurationError(`the date format "${pattern}" has no strftime codes`, {
      hint: 'write 31/01/2024 as "%d/%m/%Y"',
    });
  }
  if (has('hourOfTwelve') !== has('afternoon')) {
    throw configurationError(`the date format "${pattern}" needs both %I and %p, or neither`, {
      hint: '%H is the hour from 0 to 23, and "%I %p" the hour with AM or PM',
    });
  }
  const source = pieces.map((piece) =>
    typeof piece === 'string'
      ? piece.replace(/[^\w\s]/g, '\\$&').replace(/\s+/g, '\\s+')
      : `(${piece.pattern})`,
  );
  return { source: `^${source.join('')}$`, codes };
}

/** Gives null for text that does not match, and for a date that does not exist. */
export function timeParser(pattern: string): (text: string) => ParsedTime | null {
  const { source, codes } = timeGrammar(pattern);
  const expression = new RegExp(source, 'i');
  const type = timeTypeOf(pattern);
  return (text) => {
    const match = expression.exec(text);
    if (!match) return null;
    const parts: Partial<Record<Part, number>> = {};
    for (const [index, { part, read }] of codes.entries()) parts[part] = read(match[index + 1] ?? '');
    const micros = microsOfParts(parts);
    return micros === null ? null : { type, micros };
  };
}

function microsOfParts(parts: Partial<Record<Part, number>>): Integer | null {
  const { year = 1900, month = 1, day = 1, dayOfYear, hourOfTwelve = 0, afternoon = 0 } = parts;
  const {
    hour = (hourOfTwelve % 12) + afternoon * 12,
    minute = 0,
    second = 0,
    fraction = 0,
    offset = 0,
  } = parts;
  const days = dayOfYear === undefined ? daysOf(year, month, day) : newYear(year) + dayOfYear - 1;
  if (days === null || days < newYear(year) || days >= newYear(year + 1)) return null;
  return microsOf(days, ((hour * 60 + minute - offset) * 60 + second) * MICROS_PER_SECOND + fraction);
}
