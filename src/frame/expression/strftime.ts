// Reads and writes times by strftime patterns, as Python does.

import { configurationError } from '../../errors.js';
import { type Code, newYear, type Part, piecesOf } from './strftime-codes.js';
import {
  calendarDateOf,
  dayOf,
  daysOf,
  MICROS_PER_SECOND,
  microsOf,
  type ParsedTime,
  timeOfDay,
} from './time.js';
import type { Integer } from './types.js';
import { toLocal } from './zones.js';

/** Writes instants in `zone`. For a time with no zone, which is `null`, `%z` and `%Z` write nothing. */
export function timeFormatter(pattern: string, zone: string | null = 'UTC'): (micros: Integer) => string {
  const pieces = piecesOf(pattern).filter(
    (piece) => zone !== null || typeof piece === 'string' || piece.part !== 'offset',
  );
  return (instant) => {
    const micros = zone === null || zone === 'UTC' ? instant : toLocal(instant, zone);
    const days = dayOf(micros);
    const time = timeOfDay(micros);
    const { year, month, day } = calendarDateOf(days);
    const seconds = Math.floor(time / MICROS_PER_SECOND);
    const moment = {
      year,
      month,
      day,
      days,
      seconds,
      fraction: time % MICROS_PER_SECOND,
      instant,
      zone: zone ?? 'UTC',
    };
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

/** The regular expression, case-insensitive, for the text that a pattern reads. It has a group for each code. */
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
