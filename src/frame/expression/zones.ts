// Time zones: their names, and the one table of offsets that every engine goes by. It is read from Node's own zone
// data, and never from the machine's settings.
import { configurationError, type KeyPath } from '../../errors.js';
import { nearest } from '../../messages.js';
import { dayOf, MICROS_PER_SECOND, microsOf, SECONDS_PER_DAY, timeOfDay } from './time.js';
import { type FullType, type Integer, typeName, zoneOf } from './types.js';

/** Node takes other abbreviations too, and by BST it means Bangladesh. */
const SHORT_NAMES = /^(?:UCT|GMT|[CEMW]ET|[EHM]ST|PRC|RO[CK])$/i;
const FIXED_OFFSET = /^(?:UTC)?([+-])([01]\d|2[0-3]):?([0-5]\d)?$/i;

/** The name as Arrow spells it, or undefined for a zone that we do not know. */
export function findZone(spelling: string): string | undefined {
  const fixed = fixedOffsetOf(spelling);
  if (fixed !== undefined) return fixed === 0 ? 'UTC' : offsetText(fixed, ':');
  if (spelling.length === 3 && !SHORT_NAMES.test(spelling)) return undefined;
  try {
    const { timeZone } = new Intl.DateTimeFormat('en-US', { timeZone: spelling }).resolvedOptions();
    // Only its case is corrected: Node would turn Kolkata into Calcutta.
    return timeZone.toLowerCase() === spelling.toLowerCase() ? timeZone : spelling;
  } catch {
    return undefined;
  }
}

/** As `findZone`, but an unknown zone is an error at `at`. */
export function zoneNamed(spelling: string, at?: KeyPath): string {
  const zone = findZone(spelling);
  if (zone) return zone;
  const match = nearest(spelling, Intl.supportedValuesOf('timeZone'));
  throw configurationError(`unknown time zone "${spelling}"`, {
    hint: match
      ? `did you mean "${match}"?`
      : 'write a name such as Europe/London or UTC, or an offset such as "+05:30"',
    at,
  });
}

export function instantIn(zone: string | undefined): FullType {
  return zone === undefined ? { type: 'instant' } : { type: 'instant', parameters: { zone } };
}

/** As `typeName`, with the zone. */
export function zonedTypeName(of: FullType): string {
  const zone = zoneOf(of);
  return zone ? `datetime (${zone})` : typeName(of.type);
}

/** In seconds. Undefined for a zone that is a place. */
export function fixedOffsetOf(zone: string): number | undefined {
  if (zone.toUpperCase() === 'UTC') return 0;
  const [, sign, hours, minutes = 0] = FIXED_OFFSET.exec(zone) ?? [];
  return sign ? (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes)) : undefined;
}

/** `+0530`, with seconds only where there are some. */
export function offsetText(seconds: number, separator = ''): string {
  const size = Math.abs(seconds);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])];
  return (seconds < 0 ? '-' : '+') + parts.map((part) => String(part).padStart(2, '0')).join(separator);
}

/** The table is cut into spans of about a year. All these figures are seconds, from 1970 where they are times. */
export const SPAN = 2 ** 25;
/** In 1799, before any zone had changed its clocks. */
export const TABLE_START = -160 * SPAN;
/** By 2100 only yearly rules are left, and they repeat with the calendar, every 400 years. */
export const CYCLE_START = 4_102_444_800;
export const CYCLE = 146_097 * SECONDS_PER_DAY;

export interface Span {
  /** When the clocks change. */
  readonly changes: readonly number[];
  /** The offset before each change, and then that after the last. */
  readonly offsets: readonly number[];
}

const tables = new Map<string, (index: number) => Span>();

/** Gives a zone's spans by their index from `TABLE_START`. Each is worked out when it is first needed. */
export function spansOf(zone: string): (index: number) => Span {
  const known = tables.get(zone);
  if (known) return known;
  const format = new Intl.DateTimeFormat('en-US', {
    timeZone: zoneNamed(zone),
    timeZoneName: 'longOffset',
    year: 'numeric',
  });
  const offsetAt = (second: number): number => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT(\D)(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(second * 1000)) ?? [];
    return (sign === '+' ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) || 0;
  };
  const spans: Span[] = [];
  const table = (index: number): Span => (spans[index] ??= spanFrom(TABLE_START + index * SPAN, offsetAt));
  tables.set(zone, table);
  return table;
}

function spanFrom(start: number, offsetAt: (second: number) => number): Span {
  // No change has been undone within three days, and no yearly rule is within 24.
  const step = start < CYCLE_START ? 2 ** 18 : 2 ** 21;
  const changes: number[] = [];
  const offsets = [offsetAt(start)];
  for (let end = start + step; end <= start + SPAN; end += step) {
    while (offsetAt(end) !== offsets.at(-1)) {
      let [before, after] = [Math.max(end - step, changes.at(-1) ?? start), end];
      while (after - before > 1) {
        const middle = Math.floor((before + after) / 2);
        if (offsetAt(middle) === offsets.at(-1)) before = middle;
        else after = middle;
      }
      changes.push(after);
      offsets.push(offsetAt(after));
    }
  }
  return { changes, offsets };
}

function offsetAtSecond(second: number, zone: string): number {
  const fixed = tables.has(zone) ? undefined : fixedOffsetOf(zone);
  if (fixed !== undefined) return fixed;
  const inTable =
    second < CYCLE_START ? Math.max(second, TABLE_START) : CYCLE_START + ((second - CYCLE_START) % CYCLE);
  const { changes, offsets } = spansOf(zone)(Math.floor((inTable - TABLE_START) / SPAN));
  const next = changes.findIndex((change) => inTable < change);
  return offsets.at(next) ?? 0;
}

function secondOf(micros: Integer): number {
  return dayOf(micros) * SECONDS_PER_DAY + Math.floor(timeOfDay(micros) / MICROS_PER_SECOND);
}

function plusSeconds(micros: Integer, seconds: number): Integer {
  return microsOf(dayOf(micros), timeOfDay(micros) + seconds * MICROS_PER_SECOND);
}

/** The seconds by which the zone's clocks are ahead of UTC at an instant. */
export function offsetAt(instant: Integer, zone: string): number {
  return offsetAtSecond(secondOf(instant), zone);
}

/** What the zone's clocks show at an instant. */
export function toLocal(instant: Integer, zone: string): Integer {
  return plusSeconds(instant, offsetAt(instant, zone));
}

/** The instant at which the zone's clocks show a time. Null if they skip it, or show it twice. */
export function fromLocal(local: Integer, zone: string): Integer | null {
  const { before, after, fitsBefore, fitsAfter } = offsetsAround(local, zone);
  const isUnique = before === after || fitsBefore !== fitsAfter;
  return isUnique ? plusSeconds(local, -(fitsBefore ? before : after)) : null;
}

/** As `fromLocal`, but such a time goes by the offset before the change. For midnight, that is the start of the day. */
export function firstFromLocal(local: Integer, zone: string): Integer {
  const { before, after, fitsBefore, fitsAfter } = offsetsAround(local, zone);
  return plusSeconds(local, -(fitsAfter && !fitsBefore ? after : before));
}

function offsetsAround(local: Integer, zone: string) {
  const second = secondOf(local);
  const before = offsetAtSecond(second - SECONDS_PER_DAY, zone);
  const after = offsetAtSecond(second + SECONDS_PER_DAY, zone);
  const fits = (offset: number): boolean =>
    before === after || offsetAtSecond(second - offset, zone) === offset;
  return { before, after, fitsBefore: fits(before), fitsAfter: fits(after) };
}

/** What is wrong with a time for which `fromLocal` has no instant. */
export function clockChangeFault(zone: string): string {
  return `does not exist in ${zone}, or occurs twice, because the clocks change`;
}

const abbreviations = new Map<string, Intl.DateTimeFormat[]>();

/** `BST` or `EST`, where British or American English has such a name, and otherwise `UTC+05:30`. */
export function abbreviationAt(instant: Integer, zone: string): string {
  if (zone === 'UTC') return zone;
  const locales = fixedOffsetOf(zone) === undefined ? ['en-GB', 'en-US'] : [];
  const formats =
    abbreviations.get(zone) ??
    locales.map((locale) => new Intl.DateTimeFormat(locale, { timeZone: zone, timeZoneName: 'short' }));
  abbreviations.set(zone, formats);
  const names = formats.map((format) => / ([A-Z]+)$/.exec(format.format(secondOf(instant) * 1000))?.[1]);
  return names.find(Boolean) ?? `UTC${offsetText(offsetAt(instant, zone), ':')}`;
}
