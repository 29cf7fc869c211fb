// Local time from our own table of offsets. A database's zone data may be absent, or hold other rules.
import { SECONDS_PER_DAY } from '../../../frame/expression/time.js';
import { noSuchInstant } from '../../../frame/expression/zoned.js';
import {
  CYCLE,
  CYCLE_START,
  fixedOffsetOf,
  SPAN,
  spansOf,
  TABLE_START,
} from '../../../frame/expression/zones.js';
import { constantAt } from '../../memory/scalar.js';
import type { CallSite, SqlFunction } from '../dialect.js';

export interface ZoneSpelling {
  /** The whole seconds since 1970, rounded down. */
  secondOf(time: string): string;
  plusSeconds(time: string, seconds: string): string;
  /** Evaluates `offsetInTable`. */
  lookUp(site: CallSite, zone: string, second: string): string;
}

/** A zone's offset at a second that lies within the table. `bySpan` picks the value for that second's span. */
export function offsetInTable(
  zone: string,
  second: string,
  bySpan: (values: readonly (number | undefined)[]) => string,
): string {
  const length = Math.ceil((CYCLE_START + CYCLE - TABLE_START) / SPAN);
  const spans = Array.from({ length }, (_, index) => spansOf(zone)(index));
  const cases = Array.from(
    { length: Math.max(1, ...spans.map(({ changes }) => changes.length)) },
    (_, nth) =>
      `WHEN ${second} < ${bySpan(spans.map(({ changes }) => changes[nth]))} THEN ${bySpan(spans.map(({ offsets }) => offsets[nth]))}`,
  );
  return `CASE ${cases.join(' ')} ELSE ${bySpan(spans.map(({ offsets }) => offsets.at(-1)))} END`;
}

/** In seconds. */
export function offsetAt({ lookUp }: ZoneSpelling, site: CallSite, zone: string, second: string): string {
  const fixed = fixedOffsetOf(zone);
  if (fixed !== undefined) return `(${fixed})`;
  // Throws now for a zone that a file names and Node does not know.
  spansOf(zone);
  const inTable = `CASE WHEN ${second} < ${CYCLE_START} THEN greatest(${second}, ${TABLE_START}) ELSE ${CYCLE_START} + (${second} - ${CYCLE_START}) % ${CYCLE} END`;
  return site.named(lookUp(site, zone, site.named(inTable)));
}

export function zoneFunctionsOf(spelling: ZoneSpelling) {
  const { secondOf, plusSeconds } = spelling;
  return {
    to_local(site, value) {
      const [zone, time] = [String(constantAt(site.args, 1)), site.named(value)];
      return plusSeconds(time, offsetAt(spelling, site, zone, site.named(secondOf(time))));
    },
    /** As `fromLocal` and `firstFromLocal`. */
    from_local(site, value) {
      const [zone, atChange] = [String(constantAt(site.args, 1)), constantAt(site.args, 2)];
      const time = site.named(value);
      const second = site.named(secondOf(time));
      const offsetBack = (seconds: string) => offsetAt(spelling, site, zone, `(${second} - ${seconds})`);
      const [before, after] = [offsetBack(`${SECONDS_PER_DAY}`), offsetBack(`(-${SECONDS_PER_DAY})`)];
      const [fitsBefore, fitsAfter] = [before, after].map((offset) => `(${offsetBack(offset)} = ${offset})`);
      const instant = plusSeconds(
        time,
        `-CASE WHEN ${fitsAfter} AND NOT ${fitsBefore} THEN ${after} ELSE ${before} END`,
      );
      if (atChange === 'first') return instant;
      const failing =
        atChange === 'error' ? ` WHEN ${time} IS NOT NULL THEN ${site.raise(noSuchInstant(zone))}` : '';
      return `CASE WHEN ${before} = ${after} OR ${fitsBefore} <> ${fitsAfter} THEN ${instant}${failing} END`;
    },
  } satisfies Record<string, SqlFunction>;
}
