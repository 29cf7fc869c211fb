import { MICROS_PER_DAY } from '../../../frame/expression/time.js';
import { outsideCalendar } from '../../memory/time-scalars.js';
import type { CallSite, SqlFunction } from '../../sql/dialect.js';
import { typeName } from './literals.js';
import { plain } from './numbers.js';

const DAYS_IN_CALENDAR = 10_000 * 366;

/** An `amount` past `limit` leaves the calendar from anywhere, and might overflow on the way. */
function shifting(
  limit: number,
  shift: (time: string, amount: string, isDate: boolean) => string,
): SqlFunction {
  return ({ args, named, raise }, ...given) => {
    const [time = '', amount = ''] = given.map(named);
    const type = args[0]?.type ?? 'date';
    const isNear = `${amount} BETWEEN -${limit} AND ${limit}`;
    const shifted = `CAST(${shift(time, amount, type === 'date')} AS ${typeName(type)})`;
    const result = named(`CASE WHEN ${isNear} THEN ${shifted} END`);
    const isInside = `${result} >= '0001-01-01' AND ${result} < '10000-01-01'`;
    return `CASE WHEN ${isInside} THEN ${result} WHEN ${time} IS NOT NULL AND ${amount} IS NOT NULL THEN ${raise(outsideCalendar())} END`;
  };
}

export function dateFrom({ named }: CallSite, parts: readonly string[], firstYear: number): string {
  const [year, month, day] = parts.map(named);
  const isPlausible = `${year} BETWEEN ${firstYear} AND 9999 AND ${month} BETWEEN 1 AND 12 AND ${day} >= 1`;
  const exists = `${day} <= 28 OR ${day} <= day(last_day(make_date(${year}, ${month}, 1)))`;
  return `CASE WHEN ${isPlausible} THEN CASE WHEN ${exists} THEN make_date(${year}, ${month}, ${day}) END END`;
}

export const timeFunctions = {
  year: plain('year'),
  month: plain('month'),
  day: plain('day'),
  time_of_day: (_, time) =>
    `((epoch_us(${time}) % ${MICROS_PER_DAY} + ${MICROS_PER_DAY}) % ${MICROS_PER_DAY})`,
  epoch_micros: plain('epoch_us'),
  epoch_days: (_, time) => `(CAST(${time} AS DATE) - '1970-01-01'::DATE)`,
  date_of: (_, time) => `CAST(${time} AS DATE)`,
  make_date: (site, ...parts) => dateFrom(site, parts, 1),
  add_months: shifting(10_000 * 12, (time, months) => `${time} + to_months(${months}::INTEGER)`),
  add_days: shifting(
    DAYS_IN_CALENDAR,
    (time, days, isDate) => `${time} + ${isDate ? '' : 'to_days'}(${days}::INTEGER)`,
  ),
  add_micros: shifting(
    DAYS_IN_CALENDAR * MICROS_PER_DAY,
    (time, micros) => `${time} + to_microseconds(${micros})`,
  ),
} satisfies Record<string, SqlFunction>;
