// Times have no zone in Spark, and nothing here goes by the session's.
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import type { SqlFunction } from '../../sql/dialect.js';
import { dateFrom, shiftFunctions } from '../../sql/spellings/dates.js';

const MICROSECOND = "INTERVAL '0.000001' SECOND";

export function epochMicros(time: string): string {
  return `((${time} - '1970-01-01'::TIMESTAMP_NTZ) div ${MICROSECOND})`;
}

export function plusMicros(time: string, micros: string): string {
  return `(${time} + ${MICROSECOND} * (${micros}))`;
}

export function timeOfDay(time: string): string {
  return `pmod(${epochMicros(time)}, ${MICROS_PER_DAY})`;
}

export function secondOf(time: string): string {
  return `(${epochMicros(time)} - pmod(${epochMicros(time)}, ${MICROS_PER_SECOND})) div ${MICROS_PER_SECOND}`;
}

/** Of text such as "Z", "+01" or "-0130". */
export function offsetMinutes(offset: string): string {
  const minutes = `CASE WHEN length(${offset}) > 3 THEN right(${offset}, 2)::INTEGER ELSE 0 END`;
  const size = `(substring(${offset}, 2, 2)::INTEGER * 60 + ${minutes})`;
  return `CASE left(${offset}, 1) WHEN '+' THEN ${size} WHEN '-' THEN -${size} ELSE 0 END`;
}

const part =
  (name: string): SqlFunction =>
  (_, time) =>
    `${name}(${time})::BIGINT`;

export const timeFunctions = {
  year: part('year'),
  month: part('month'),
  day: part('day'),
  time_of_day: (_, time) => timeOfDay(time),
  epoch_micros: (_, time) => epochMicros(time),
  epoch_days: (_, time) => `unix_date(CAST(${time} AS DATE))::BIGINT`,
  date_of: (_, time) => `CAST(${time} AS DATE)`,
  make_date: (site, ...parts) => dateFrom(site, parts, 1),
  ...shiftFunctions({
    months: (time, months) => `${time} + make_ym_interval(0, ${months}::INTEGER)`,
    days: (time, days, type) =>
      type === 'date'
        ? `date_add(${time}, ${days}::INTEGER)`
        : plusMicros(time, `${days} * ${MICROS_PER_DAY}`),
    micros: plusMicros,
  }),
} satisfies Record<string, SqlFunction>;
