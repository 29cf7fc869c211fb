// strftime's codes, as Python has them, with English names in every locale.

import { configurationError } from '../../errors.js';
import { type CalendarDate, daysOf } from './time.js';
import type { Integer } from './types.js';
import { abbreviationAt, offsetAt, offsetText } from './zones.js';

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

interface Moment extends CalendarDate {
  readonly days: number;
  readonly seconds: number;
  readonly fraction: number;
  readonly instant: Integer;
  readonly zone: string;
}

export type Part =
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

export interface Code {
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

function zone(pattern: string, write: (instant: Integer, zone: string) => string): Code {
  return {
    part: 'offset',
    pattern,
    read: offsetMinutes,
    write: (moment) => write(moment.instant, moment.zone),
  };
}

function offsetMinutes(text: string): number {
  const [, sign, hours = 0, minutes = 0] = /^([+-])(\d\d):?(\d\d)?$/.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

const abbreviated = (names: readonly string[]) => names.map((name) => name.slice(0, 3));
const weekdayOf = (days: number) => (((days + 4) % 7) + 7) % 7;
const hourOf = ({ seconds }: Moment) => Math.floor(seconds / 3600);
export const newYear = (year: number) => daysOf(year, 1, 1) ?? 0;
const ONE_TO_TWELVE = '1[0-2]|0?[1-9]';
const DAY = '3[01]|[12]\\d|0?[1-9]';
const OFFSET = 'Z|[+-](?:[01]\\d|2[0-3])(?::?[0-5]\\d)?';

const CODES: Readonly<Record<string, Code>> = {
  Y: {
    ...digits('year', '\\d{4}', 4, ({ year }) => year),
    // Python has no years before 1. They are written as DuckDB writes them.
    write: ({ year }) => String(year).padStart(year < 0 ? 0 : 4, '0'),
  },
  y: {
    ...digits('year', '\\d\\d', 2, ({ year }) => Math.abs(year) % 100),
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
  z: zone(OFFSET, (instant, name) => offsetText(offsetAt(instant, name))),
  ':z': zone(OFFSET, (instant, name) => offsetText(offsetAt(instant, name), ':')),
  Z: zone('UTC|GMT', abbreviationAt),
};

const SHORTHANDS: Readonly<Record<string, string>> = { F: '%Y-%m-%d', T: '%H:%M:%S', R: '%H:%M', h: '%b' };

export interface CodeInPattern extends Code {
  /** What follows the `%` and any `-`. */
  readonly letter: string;
  readonly isPadded: boolean;
}

/** The pattern's codes, and the literal text between them. */
export function piecesOf(pattern: string): (CodeInPattern | string)[] {
  return (pattern.match(/%[-:]?.?|[^%]+/gs) ?? []).flatMap((piece) => {
    if (piece === '%%') return '%';
    if (!piece.startsWith('%')) return piece;
    const shorthand = SHORTHANDS[piece.slice(1)];
    if (shorthand) return piecesOf(shorthand);
    const letter = piece.replace(/^%-?/, '');
    const code = CODES[letter];
    if (!code) {
      const known = [...Object.keys(CODES), ...Object.keys(SHORTHANDS), '%'].map((letter) => `%${letter}`);
      throw configurationError(`the date format "${pattern}" has a code that is not supported: "${piece}"`, {
        hint: `the codes are ${known.join(' ')}`,
      });
    }
    const isPadded = piece[1] !== '-';
    const unpadded = (moment: Moment): string => code.write(moment).replace(/^[0 ]+(?=.)/, '');
    return { ...code, letter, isPadded, write: isPadded ? code.write : unpadded };
  });
}
