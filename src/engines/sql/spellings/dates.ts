import { MICROS_PER_DAY } from '../../../frame/expression/time.js';
import type { ColumnType } from '../../../frame/expression/types.js';
import { outsideCalendar } from '../../memory/time-scalars.js';
import type { CallSite, SqlFunction } from '../dialect.js';

/** Moves a date or a datetime, and keeps its type. */
type Shift = (time: string, amount: string, type: ColumnType) => string;

const DAYS_IN_CALENDAR = 10_000 * 366;

/** An `amount` past `limit` leaves the calendar from anywhere, and might overflow on the way. */
function checked(limit: number, shift: Shift): SqlFunction {
  return ({ args, named, raise }, ...given) => {
    const [time = '', amount = ''] = given.map(named);
    const isNear = `${amount} BETWEEN -${limit} AND ${limit}`;
    const result = named(`CASE WHEN ${isNear} THEN ${shift(time, amount, args[0]?.type ?? 'date')} END`);
    const isInside = `${result} >= '0001-01-01' AND ${result} < '10000-01-01'`;
    return `CASE WHEN ${isInside} THEN ${result} WHEN ${time} IS NOT NULL AND ${amount} IS NOT NULL THEN ${raise(outsideCalendar())} END`;
  };
}

export function shiftFunctions(shifts: Readonly<Record<'months' | 'days' | 'micros', Shift>>) {
  return {
    add_months: checked(10_000 * 12, shifts.months),
    add_days: checked(DAYS_IN_CALENDAR, shifts.days),
    add_micros: checked(DAYS_IN_CALENDAR * MICROS_PER_DAY, shifts.micros),
  };
}

/** Missing where there is no such date, for which a database would fail. */
export function dateFrom({ named }: CallSite, parts: readonly string[], firstYear: number): string {
  const [year, month, day] = parts.map(named);
  const isPlausible = `${year} BETWEEN ${firstYear} AND 9999 AND ${month} BETWEEN 1 AND 12 AND ${day} >= 1`;
  const exists = `${day} <= 28 OR ${day} <= day(last_day(make_date(${year}, ${month}, 1)))`;
  return `CASE WHEN ${isPlausible} THEN CASE WHEN ${exists} THEN make_date(${year}, ${month}, ${day}) END END`;
}
