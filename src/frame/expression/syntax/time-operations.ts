import { configurationError } from '../../../errors.js';
import { convert } from '../convert.js';
import { MICROS_PER_SECOND, parseIsoTime } from '../time.js';
import { byType, call, cast, type Expression, firstOf, literal, type Operand, strictCast } from '../tree.js';
import { isNumeric, isTemporal } from '../types.js';
import { inUtc, knownAsUtc, localTime, warnIfUnzoned } from '../zoned.js';
import { type Operations, taking } from './operation.js';
import { timestamp } from './operators.js';

export const MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
export const MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
const ZERO = literal(0);

function clockPart(unit: number, count: number): (time: Expression) => Expression {
  return (time) => call('remainder', call('quotient', call('time_of_day', time), unit), count);
}

export function dayOfYear(time: Expression): Expression {
  const newYear = call('make_date', call('year', time), 1, 1);
  return call('add', call('subtract', call('epoch_days', time), call('epoch_days', newYear)), 1);
}

/** Sunday is 0. 1970 began on a Thursday; the further 7 is for the days before it. */
export function dayOfWeek(time: Expression): Expression {
  return call('remainder', call('add', call('remainder', call('epoch_days', time), 7), 4 + 7), 7);
}

/** The number of weeks that have begun since the year's first day. `firstDay` is 0 for Sunday. */
function week(time: Expression, firstDay: Expression = ZERO): Expression {
  const daysIntoWeek = call('remainder', call('subtract', call('add', dayOfWeek(time), 7), firstDay), 7);
  return call('quotient', call('subtract', call('add', dayOfYear(time), 5), daysIntoWeek), 7);
}

function hours(time: Expression): Expression {
  return byType([time], (typed) => {
    warnIfUnzoned(typed, 'hour');
    return clockPart(MICROS_PER_HOUR, 24)(typed);
  });
}

/** As arquero counts them: months and quarters from 0. */
const parts: Readonly<Record<string, (time: Expression) => Expression>> = {
  year: (time) => call('year', time),
  quarter: (time) => call('quotient', call('subtract', call('month', time), 1), 3),
  month: (time) => call('subtract', call('month', time), 1),
  date: (time) => call('day', time),
  dayofyear: dayOfYear,
  dayofweek: dayOfWeek,
  hours,
  minutes: clockPart(MICROS_PER_MINUTE, 60),
  seconds: clockPart(MICROS_PER_SECOND, 60),
  milliseconds: clockPart(1000, 1000),
};

function datetime(
  year: Expression,
  month: Operand = 0,
  day: Operand = 1,
  ...clock: Expression[]
): Expression {
  const monthStart = call('add_months', call('make_date', year, 1, 1), month);
  const date = call('add_days', monthStart, call('subtract', day, 1));
  return [MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND, 1000]
    .slice(0, clock.length)
    .reduce(
      (time, unit, index) =>
        call('add_micros', cast(time, 'datetime'), call('multiply', clock[index] ?? ZERO, unit)),
      date,
    );
}

/** Spares each use of a zoned time its own look-up. */
export function localOnce(time: Expression): Expression {
  return byType([time], (typed) => localTime(typed) ?? typed);
}

/** As arquero has it: parts that are zero are left off, unless the second argument is true. */
function formatIso(name: string, zone: string): Operations[string] {
  return taking([1, 2], (given, inFull = literal(false)) => {
    if (inFull.kind === 'literal' && inFull.type === 'string') {
      throw configurationError(`op.${name} takes no pattern`, {
        mention: name,
        hint: `use op.strftime${zone && ", which goes by the column's zone"}: write op.strftime(d.day, ${JSON.stringify(inFull.value)})`,
      });
    }
    const time = zone === '' ? localOnce(given) : inUtc(given);
    // Apart from the clock, since a year may have a sign or more than four digits.
    const day = cast(call('date_of', time), 'string');
    const clock = call('format_time', time, 'T%H:%M:%S.%f');
    const upTo = (length: number): Expression =>
      call('concat', day, call('substring', clock, 0, length), zone);
    const millis = call('quotient', call('time_of_day', time), 1000);
    const hasPartOf = (unit: number): Expression => call('not_equal', call('remainder', millis, unit), 0);
    return firstOf(
      [
        [call('or', inFull, hasPartOf(1000)), upTo(13)],
        [hasPartOf(60_000), upTo(9)],
        [zone === '' || call('not_equal', millis, 0), upTo(6)],
      ],
      day,
    );
  });
}

export function parseDate(value: Expression): Expression {
  return byType([value], (typed) => {
    if (isTemporal(typed.type)) return typed;
    if (isNumeric(typed.type))
      return knownAsUtc(
        call('add_micros', literal(0, 'datetime'), call('round', call('multiply', typed, 1000))),
      );
    if (typed.kind === 'literal' && parseIsoTime(String(typed.value).trim())?.type === 'instant')
      return knownAsUtc(call('add_micros', cast(typed, 'datetime'), 0));
    const strictly = strictCast(typed, 'datetime');
    if (!typed.field) return strictly;
    const { value: converted, lost } = convert(typed.field, 'datetime', typed);
    return call('if', lost, strictly, converted);
  });
}

// arquero reads the plain names in the machine's zone. Here they go by the time's own.
export const timeOperations: Operations = {
  ...Object.fromEntries(
    Object.entries(parts).flatMap(([name, part]) => [
      [name, taking(1, part)],
      [`utc${name}`, taking(1, (time) => part(inUtc(time)))],
    ]),
  ),
  week: taking([1, 2], week),
  utcweek: taking([1, 2], (time, firstDay) => week(inUtc(time), firstDay)),
  datetime: taking([1, 7], datetime),
  utcdatetime: taking([1, 7], (year, ...rest) => knownAsUtc(datetime(year, ...rest))),
  timestamp: taking(1, timestamp),
  format_date: formatIso('format_date', ''),
  format_utcdate: formatIso('format_utcdate', 'Z'),
  parse_date: taking(1, parseDate),
};
