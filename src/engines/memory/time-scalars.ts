import { runError, type StagerunError } from '../../errors.js';
import { timeFormatter, timeParser } from '../../frame/expression/strftime.js';
import {
  calendarDateOf,
  dayOf,
  daysInMonth,
  daysOf,
  microsOf,
  timeOfDay,
} from '../../frame/expression/time.js';
import type { Typed } from '../../frame/expression/tree.js';
import type { Integer } from '../../frame/expression/types.js';
import { type AtClockChange, noSuchInstant } from '../../frame/expression/zoned.js';
import { firstFromLocal, fromLocal, toLocal } from '../../frame/expression/zones.js';
import { add } from './integers.js';
import { always, constantAt, type ScalarFactory } from './scalar.js';

/** 0001-01-01 and 9999-12-31: what four digits can write. */
const FIRST_DAY = -719_162;
const LAST_DAY = 2_932_896;

function checkedDay(days: number | null): number {
  if (days !== null && days >= FIRST_DAY && days <= LAST_DAY) return days;
  throw outsideCalendar();
}

export function outsideCalendar(): StagerunError {
  return runError('a date would lie outside the years 1 to 9999', {
    hint: 'filter out or replace placeholder dates such as 9999-12-31 first',
  });
}

function addMonths(days: number, months: number): number | null {
  const { year, month, day } = calendarDateOf(days);
  const total = year * 12 + month - 1 + months;
  const [newYear, newMonth] = [Math.floor(total / 12), (total % 12) + 1];
  return daysOf(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth)));
}

function shiftingDay(shift: (days: number, amount: number) => number | null): ScalarFactory {
  return ([time]) =>
    time?.type === 'date'
      ? (days: number, amount: Integer) => checkedDay(shift(days, Number(amount)))
      : (micros: Integer, amount: Integer) =>
          microsOf(checkedDay(shift(dayOf(micros), Number(amount))), timeOfDay(micros));
}

export const timeScalars = {
  year: always((micros: Integer) => calendarDateOf(dayOf(micros)).year),
  month: always((micros: Integer) => calendarDateOf(dayOf(micros)).month),
  day: always((micros: Integer) => calendarDateOf(dayOf(micros)).day),
  time_of_day: always(timeOfDay),
  epoch_micros: always((micros: Integer) => micros),
  epoch_days: always(dayOf),
  date_of: always(dayOf),
  make_date: always((year: number, month: number, day: number) =>
    year >= 1 && year <= 9999 ? daysOf(year, month, day) : null,
  ),
  add_months: shiftingDay(addMonths),
  add_days: shiftingDay((days, amount) => days + amount),
  add_micros: always((micros: Integer, amount: Integer) => {
    if (Math.abs(Number(amount)) > 2 ** 62) throw outsideCalendar();
    const shifted = add(micros, amount);
    if (typeof shifted === 'bigint') checkedDay(dayOf(shifted));
    return shifted;
  }),
  parse_time: (args: readonly Typed[]) => {
    const parse = timeParser(String(constantAt(args, 1)));
    return (text: string) => parse(text)?.micros ?? null;
  },
  format_time: (args: readonly Typed[]) =>
    timeFormatter(String(constantAt(args, 1)), String(constantAt(args, 2) ?? 'UTC')),
  to_local: always(toLocal),
  from_local: always((local: Integer, zone: string, atChange: AtClockChange) => {
    const instant = atChange === 'first' ? firstFromLocal(local, zone) : fromLocal(local, zone);
    if (instant === null && atChange === 'error') throw noSuchInstant(zone);
    return instant;
  }),
};
