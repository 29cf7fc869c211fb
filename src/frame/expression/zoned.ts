// Spells what depends on a zone with `to_local` and `from_local`, so that no other function of an engine knows of zones.
import { configurationError, runError, type StagerunError } from '../../errors.js';
import { castCell, cellText } from './cast.js';
import type { ScalarFunction } from './signatures.js';
import { timeTypeOf } from './strftime.js';
import { type ParsedTime, parseIsoTime } from './time.js';
import {
  argumentsOf,
  byType,
  call,
  cast,
  type Expression,
  literal,
  type Operand,
  partsOf,
  strictCast,
  type Typed,
} from './tree.js';
import { type FullType, type Integer, isTemporal, zoneOf } from './types.js';
import { warn } from './warnings.js';
import { clockChangeFault, firstFromLocal, fromLocal, instantIn } from './zones.js';

/** What becomes of a local time that the clocks skip or repeat. `first` is as `firstFromLocal`. */
export type AtClockChange = 'missing' | 'error' | 'first';

export const ENDS_IN_OFFSET = '(?:Z|UTC|:[0-9.]+ ?[+-][0-9:]+)\\s*$';
const READING_THE_DAY: readonly ScalarFunction[] = [
  'year',
  'month',
  'day',
  'epoch_days',
  'date_of',
  'format_time',
  'add_months',
];

export function noSuchInstant(zone: string): StagerunError {
  return runError(`a local time ${clockChangeFault(zone)}`, {
    hint: 'give such times an offset, or filter them out first',
  });
}

/** The instant that a written time means in a zone. Null where the clocks skip or repeat it. */
export function instantOf({ type, micros }: ParsedTime, zone: string): Integer | null {
  return type === 'instant' ? micros : fromLocal(micros, zone);
}

/** As `instantOf`, for a time in a stage's options, where a date is the start of its day. Undefined for text that is no time. */
function instantWritten(text: string, zone: string): Integer | undefined {
  const time = parseIsoTime(text.trim());
  if (time?.type === 'date') return firstFromLocal(time.micros, zone);
  const instant = time ? instantOf(time, zone) : undefined;
  if (instant !== null) return instant;
  throw configurationError(`"${text}" ${clockChangeFault(zone)}`, {
    mention: text,
    hint: 'give it an offset, as in "2024-10-27T01:30:00+01:00"',
  });
}

/** For a column with a zone, a local time as the instant that it is there. Any other value is left as it is. */
export function inZoneOf<Value>(field: FullType, value: Value): Value | string {
  const zone = zoneOf(field);
  const instant = zone && value !== null ? instantWritten(String(value), zone) : undefined;
  return instant === undefined ? value : cellText(instant, 'instant');
}

/** A time's reading in UTC, whatever its zone. */
export function inUtc(time: Operand): Expression {
  return byType([time], (typed) =>
    typed.type === 'instant' || typed.type === 'unknown' ? cast(typed, 'datetime') : typed,
  );
}

/** The same date or datetime, which beside a zoned time is in UTC and not local. */
export function knownAsUtc(time: Operand): Expression {
  return byType([time], (typed) => cast(cast(typed, 'instant'), typed.type));
}

/** For a part of a time that differs from zone to zone. */
export function warnIfUnzoned(time: Typed, part: 'day' | 'hour'): void {
  if (time.type !== 'instant' || zoneOf(time)) return;
  const source = [...partsOf(time, argumentsOf)].find(({ field }) => field?.type === 'instant')?.field;
  warn(unzonedWarning(source?.name, part));
}

export function unzonedWarning(column: string | undefined, part: 'day' | 'hour') {
  const isNamed = column !== undefined && column >= ' ';
  return {
    message: `the ${part} ${isNamed ? `of column "${column}"` : 'of a time'} is taken in UTC, because its times have offsets but no one zone is named`,
    hint: 'set "timezone" under "load", such as Europe/London, or UTC to confirm it',
  };
}

function typedCall(name: ScalarFunction, type: FullType, ...args: Typed[]): Typed {
  return { kind: 'call', name, args, ...type };
}

function plainCast(value: Typed, type: FullType, strict = false): Typed {
  return { kind: 'cast', args: [value], ...type, strict };
}

/** What the clocks of a zoned time show. Undefined for any other value. */
export function localTime(value: Typed): Typed | undefined {
  const zone = zoneOf(value);
  if (zone) return typedCall('to_local', { type: 'datetime' }, value, literal(zone));
  if (value.type !== 'unknown') return undefined;
  // An item of a list or a struct has its zone with it.
  const local = typedCall('script', { type: 'unknown' }, literal('local time'), value);
  return plainCast(local, { type: 'datetime' }, true);
}

function instantAt(local: Typed, zone: string, atChange: AtClockChange): Typed {
  return typedCall('from_local', instantIn(zone), local, literal(zone), literal(atChange));
}

/** A cast that goes by a zone. Undefined for any other. */
export function zonedCast(value: Typed, to: FullType, strict: boolean): Typed | undefined {
  const zone = zoneOf(to);
  if (zone) return readInZone(value, zone, strict);
  const local = to.type === 'date' && zoneOf(value) ? localTime(value) : undefined;
  return local && plainCast(local, to, strict);
}

function readInZone(value: Typed, zone: string, strict: boolean): Typed | undefined {
  const to = instantIn(zone);
  const { type } = value;
  if (zone === 'UTC' || (type !== 'string' && type !== 'date' && type !== 'datetime')) return undefined;
  if (value.kind === 'literal') {
    if (value.value === null) return undefined;
    const instant = instantWritten(String(castCell(value.value, type, 'string')), zone);
    return instant === undefined ? undefined : { ...value, value: instant, ...to };
  }
  const inZone = (part: Typed, isStrict = strict): Typed =>
    readInZone(part, zone, isStrict) ?? plainCast(part, to, isStrict);
  const atChange = strict ? 'error' : 'missing';
  if (type === 'string') {
    const time = plainCast(value, { type: 'datetime' }, strict);
    const hasOffset = typedCall('matches', { type: 'boolean' }, value, literal(ENDS_IN_OFFSET), literal(''));
    return typedCall('if', to, hasOffset, plainCast(time, to), instantAt(time, zone, atChange));
  }
  // Once text is a datetime, it no longer shows whether it had an offset.
  if (value.kind === 'cast' && type === 'datetime') return inZone(value.args[0], strict || value.strict);
  if (value.kind === 'call' && (value.name === 'if' || value.name === 'coalesce'))
    return typedCall(
      value.name,
      to,
      ...value.args.map((part) => (isTemporal(part.type) ? inZone(part) : part)),
    );
  if (isUtc(value)) return undefined;
  return type === 'date'
    ? instantAt(plainCast(value, { type: 'datetime' }), zone, 'first')
    : instantAt(value, zone, atChange);
}

/** Whether a date or a datetime is made from an instant's reading in UTC. */
function isUtc(value: Typed): boolean {
  if (value.kind === 'column' || value.kind === 'literal') return false;
  if (value.kind === 'cast') return value.args[0].type === 'instant' || isUtc(value.args[0]);
  const [time, pattern] = value.args;
  if (value.name === 'parse_time') return pattern !== undefined && hasOffsetCode(pattern);
  return time !== undefined && isTemporal(time.type) && time.type !== 'instant' && isUtc(time);
}

function hasOffsetCode(pattern: Typed): boolean {
  return pattern.kind === 'literal' && timeTypeOf(String(pattern.value)) === 'instant';
}

/** A call that needs more than its time's local reading. Undefined for any other. */
export function zonedCall(name: ScalarFunction, [time, ...rest]: readonly Typed[]): Expression | undefined {
  if (!time) return undefined;
  if (READING_THE_DAY.includes(name)) warnIfUnzoned(time, 'day');
  const zone = zoneOf(time);
  if (!zone) return undefined;
  const local = call('to_local', time, zone);
  if (name === 'add_days' || name === 'add_months')
    return instantFromLocal(call(name, local, ...rest), zone, 'error');
  const [pattern] = rest;
  const writesOffset = name === 'format_time' && pattern && hasOffsetCode(pattern);
  return writesOffset ? call(name, cast(time, 'datetime'), pattern, zone) : undefined;
}

export function instantFromLocal(local: Expression, zone: string, atChange: AtClockChange): Expression {
  return cast(call('from_local', local, zone, atChange), instantIn(zone));
}

/** `other`, read in the zone of `time` if it is a local time. */
export function beside(time: Typed, other: Typed): Expression {
  const isLocal = other.type === 'date' || other.type === 'datetime' || other.kind === 'literal';
  return zoneOf(time) && isLocal ? strictCast(other, time) : other;
}

/** `other`, for its day to be compared with that of `time`. A column keeps its own days; a moment in UTC takes those of `time`. */
export function onCalendarOf(time: Typed, other: Typed): Expression {
  const mayBeUtc = other.kind === 'literal' || (other.type === 'datetime' && isUtc(other));
  return mayBeUtc ? beside(time, other) : other;
}
