// Local time from our own table of offsets. DuckDB's ICU extension may be absent, or hold other rules.
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from '../../../frame/expression/time.js';
import { noSuchInstant } from '../../../frame/expression/zoned.js';
import {
  CYCLE,
  CYCLE_START,
  findZone,
  fixedOffsetOf,
  SPAN,
  spansOf,
  TABLE_START,
} from '../../../frame/expression/zones.js';
import { constantAt } from '../../memory/scalar.js';
import type { CallSite, SqlFunction } from '../../sql/dialect.js';
import { identifier } from './literals.js';

const macroName = (zone: string): string => identifier(`offset in ${zone}`);

/** The macros that some SQL calls. Each gives a zone's offset at a second that lies within the table. */
export function zoneMacrosFor(sql: string): [name: string, body: () => string][] {
  return [...sql.matchAll(/"offset in ([\w/+-]+)"\(/g)].flatMap(([, zone = '']) =>
    findZone(zone) && fixedOffsetOf(zone) === undefined ? [[macroName(zone), () => lookUp(zone)]] : [],
  );
}

function lookUp(zone: string): string {
  const length = Math.ceil((CYCLE_START + CYCLE - TABLE_START) / SPAN);
  const spans = Array.from({ length }, (_, index) => spansOf(zone)(index));
  const bySpan = (values: readonly (number | undefined)[]): string =>
    `('[${values.map((value) => value ?? 'NULL')}]'::BIGINT[])[(x + ${-TABLE_START}) // ${SPAN} + 1]`;
  const cases = Array.from(
    { length: Math.max(1, ...spans.map(({ changes }) => changes.length)) },
    (_, nth) =>
      `WHEN x < ${bySpan(spans.map(({ changes }) => changes[nth]))} THEN ${bySpan(spans.map(({ offsets }) => offsets[nth]))}`,
  );
  return `CASE ${cases.join(' ')} ELSE ${bySpan(spans.map(({ offsets }) => offsets.at(-1)))} END`;
}

function offsetAt({ named }: CallSite, zone: string, second: string): string {
  const fixed = fixedOffsetOf(zone);
  if (fixed !== undefined) return `(${fixed})`;
  // Throws now for a zone that a file names and Node does not know.
  spansOf(zone);
  const inTable = `CASE WHEN ${second} < ${CYCLE_START} THEN greatest(${second}, ${TABLE_START}) ELSE ${CYCLE_START} + (${second} - ${CYCLE_START}) % ${CYCLE} END`;
  return named(`${macroName(zone)}(${named(inTable)})`);
}

function secondOf({ named }: CallSite, time: string): string {
  const micros = `epoch_us(${time})`;
  return named(`${micros} // ${MICROS_PER_SECOND} - (${micros} % ${MICROS_PER_SECOND} < 0)::BIGINT`);
}

const plusSeconds = (time: string, seconds: string): string =>
  `make_timestamp(epoch_us(${time}) + (${seconds})::BIGINT * ${MICROS_PER_SECOND})`;

export const zoneFunctions = {
  to_local(site, value) {
    const time = site.named(value);
    return plusSeconds(time, offsetAt(site, String(constantAt(site.args, 1)), secondOf(site, time)));
  },
  /** As `fromLocal` and `firstFromLocal`. */
  from_local(site, value) {
    const [zone, atChange] = [String(constantAt(site.args, 1)), constantAt(site.args, 2)];
    const time = site.named(value);
    const second = secondOf(site, time);
    const offsetBack = (seconds: string) => offsetAt(site, zone, `(${second} - ${seconds})`);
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
