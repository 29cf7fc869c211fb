// The operations on dates that arquero lacks. They count as people do, and go by the zone of a time.
import { configurationError } from '../../../errors.js';
import { piecesOf } from '../strftime-codes.js';
import { MICROS_PER_SECOND, parseIsoTime } from '../time.js';
import { byType, call, cast, type Expression } from '../tree.js';
import { zoneOf } from '../types.js';
import { onCalendarOf, warnIfUnzoned } from '../zoned.js';
import { constantOf, type Operation, type Operations, taking } from './operation.js';
import { microsBetween } from './operators.js';
import {
  dayOfWeek,
  dayOfYear,
  localOnce,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  parseDate,
} from './time-operations.js';

const APRIL = 4;

/** A function of the days on which two times fall. */
function ofTwoDays(build: (from: Expression, to: Expression) => Expression): Operation {
  return taking(2, (...times) =>
    byType(times, (from, to) => build(localOnce(onCalendarOf(to, from)), localOnce(onCalendarOf(from, to)))),
  );
}

function elapsed(unit: number): Operation {
  return taking(2, (...times) => byType(times, (from, to) => call('divide', microsBetween(from, to), unit)));
}

/** As numbers such as 20240229, two dates are 10,000 apart for each whole year. */
function age(born: Expression, on: Expression): Expression {
  const digits = (time: Expression): Expression =>
    call(
      'add',
      call('add', call('multiply', call('year', time), 10_000), call('multiply', call('month', time), 100)),
      call('day', time),
    );
  return call('floor', call('divide', call('subtract', digits(on), digits(born)), 10_000));
}

/** A day of the time's week, which starts with Monday as 0. */
function inSameWeek(time: Expression, weekday: number): Expression {
  const sinceMonday = call('remainder', call('add', dayOfWeek(time), 6), 7);
  return call('add_days', call('date_of', time), call('subtract', weekday, sinceMonday));
}

/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (time: Expression): Expression => inSameWeek(localOnce(time), 3);

function financialYear(given: Expression): Expression {
  const time = localOnce(given);
  const start = call('subtract', call('year', time), call('less', call('month', time), APRIL));
  return call('concat', start, '/', call('pad_start', call('remainder', call('add', start, 1), 100), 2, '0'));
}

function startOfMonths(count: number): (time: Expression) => Expression {
  return (given) => {
    const time = localOnce(given);
    const month = call('month', time);
    const first = call('subtract', month, call('remainder', call('subtract', month, 1), count));
    return call('make_date', call('year', time), first, 1);
  };
}

/** Goes back by the time that has passed, so that an hour which the clocks repeat stays two hours. */
function startOnClock(unit: number): (time: Expression) => Expression {
  return (time) =>
    byType([unquoted(time)], (typed) => {
      if (typed.type === 'date') return typed;
      if (unit === MICROS_PER_HOUR) warnIfUnzoned(typed, 'hour');
      return call(
        'add_micros',
        typed,
        call('subtract', 0, call('remainder', call('time_of_day', typed), unit)),
      );
    });
}

const STARTS = new Map<unknown, (time: Expression) => Expression>([
  ['year', startOfMonths(12)],
  ['quarter', startOfMonths(3)],
  ['month', startOfMonths(1)],
  ['week', (time) => inSameWeek(localOnce(time), 0)],
  ['day', (time) => call('date_of', time)],
  ['hour', startOnClock(MICROS_PER_HOUR)],
  ['minute', startOnClock(MICROS_PER_MINUTE)],
  ['second', startOnClock(MICROS_PER_SECOND)],
]);

function dateTrunc(time: Expression, unit: Expression): Expression {
  if (time.kind === 'literal' && STARTS.has(time.value))
    throw configurationError('op.date_trunc takes the date first', {
      hint: `write op.date_trunc(d.day, "${time.value}")`,
    });
  const name = constantOf(unit, 'the unit in op.date_trunc');
  const start = STARTS.get(name);
  if (start) return start(time);
  throw configurationError(`op.date_trunc has no unit "${name}"`, {
    hint: `the units are ${[...STARTS.keys()].join(', ')}`,
  });
}

function strftime(time: Expression, given: Expression): Expression {
  const pattern = String(constantOf(given, 'the pattern in op.strftime'));
  if (piecesOf(pattern).every((piece) => typeof piece === 'string'))
    throw configurationError(`the pattern "${pattern}" in op.strftime has no codes`, {
      hint: 'write 31/01/2024 as "%d/%m/%Y"',
    });
  // As in Python, a time with no zone has no offset to write.
  const withoutZone = pattern.replace(/%%|%[-:]?[zZ]/g, (code) => (code === '%%' ? code : ''));
  return byType([time], (typed) =>
    call('format_time', typed, typed.type === 'instant' ? pattern : withoutZone),
  );
}

function adding(name: 'add_days' | 'add_months'): Operation {
  return taking(2, (time, amount) =>
    byType([unquoted(time), amount], (typed, count) => {
      warnIfUnzoned(typed, 'day');
      const shifted = call(name, typed, count);
      // A time that the clocks repeat could not be found again from its reading.
      return zoneOf(typed) ? call('if', call('equal', count, 0), typed, shifted) : shifted;
    }),
  );
}

/** For a result of the same type as the time, so that a date in quotes gives a date. */
function unquoted(time: Expression): Expression {
  if (time.kind !== 'literal' || typeof time.value !== 'string') return time;
  return parseIsoTime(time.value)?.type === 'date' ? cast(time, 'date') : parseDate(time);
}

export const calendarOperations: Operations = {
  days_between: ofTwoDays((from, to) => call('subtract', call('epoch_days', to), call('epoch_days', from))),
  hours_between: elapsed(MICROS_PER_HOUR),
  minutes_between: elapsed(MICROS_PER_MINUTE),
  age: ofTwoDays(age),
  month_number: taking(1, (time) => call('month', time)),
  iso_week: taking(1, (time) => call('quotient', call('add', dayOfYear(thursdayOf(time)), 6), 7)),
  iso_year: taking(1, (time) => call('year', thursdayOf(time))),
  financial_year: taking(1, financialYear),
  date_trunc: taking(2, dateTrunc),
  strftime: taking(2, strftime),
  add_days: adding('add_days'),
  add_months: adding('add_months'),
};
