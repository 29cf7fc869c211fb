import { configurationError, runError } from '../../errors.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from '../../frame/expression/time.js';
import { byType, call, cast, column, type Expression, isPresent } from '../../frame/expression/tree.js';
import { zoneOf } from '../../frame/expression/types.js';
import { instantFromLocal, inUtc } from '../../frame/expression/zoned.js';
import { clockChangeFault, fixedOffsetOf } from '../../frame/expression/zones.js';
import type { Frame } from '../../frame/frame.js';
import { integer, number, optional, required } from '../../yaml/option.js';
import { columnName } from '../column-names.js';
import type { RunContext } from '../step.js';
import { atOption } from './at-option.js';
import { rejectGroupKeys } from './group-keys.js';
import { offendingRows } from './offending-rows.js';
import { declareTransformation, eachTableWithRows } from './transformation.js';

/** No date of the years 1 to 9999 survives more. */
const MAX_YEARS = 10_000;

export const addDateOffsetToColumn = declareTransformation({
  id: 'add_date_offset_to_column',
  summary: "Shifts a column of dates or datetimes, as pandas' DateOffset does.",
  options: {
    column: required(columnName, 'The column to shift.'),
    years: optional(integer(), 'Years to add. Any of these amounts may be negative.'),
    months: optional(integer(), 'Months to add. A day that the new month lacks becomes its last.'),
    weeks: optional(number(), 'Weeks to add.'),
    days: optional(number(), 'Days to add.'),
    hours: optional(number(), 'Hours to add. A time of day turns dates into datetimes.'),
    minutes: optional(number(), 'Minutes to add.'),
    seconds: optional(number(), 'Seconds to add.'),
  },
  example: { column: 'admitted', months: 1 },
  prepare({ column: given, ...amounts }) {
    if (Object.keys(amounts).length === 0) {
      throw configurationError('there is no offset to add', {
        hint: 'add "years", "months", "weeks", "days", "hours", "minutes" or "seconds"',
      });
    }
    const { years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0 } = amounts;
    const allMonths = years * 12 + months;
    const allDays = weeks * 7 + days;
    const allSeconds = (allDays % 1) * SECONDS_PER_DAY + hours * 3600 + minutes * 60 + seconds;
    if (
      !(
        Math.abs(allMonths / 12) + (Math.abs(allDays) + Math.abs(allSeconds) / SECONDS_PER_DAY) / 365 <
        MAX_YEARS
      )
    ) {
      throw configurationError('the offset would put every date outside the years 1 to 9999');
    }
    const name = String(given);
    const add = (time: Expression) => shift(time, allMonths, Math.trunc(allDays), allSeconds);
    // As in pandas, hours alone are time that passes, and beside days or months they move the hands of the clock.
    const isOnClock = ['years', 'months', 'weeks', 'days'].some((unit) => unit in amounts);
    const shifted = byType([column(name)], (time) => {
      const zone = zoneOf(time);
      if (!zone) return add(time);
      return isOnClock
        ? instantFromLocal(add(call('to_local', time, zone)), zone, 'missing')
        : cast(cast(add(inUtc(time)), 'instant'), time);
    });
    const apply = (frame: Frame) =>
      atOption(['column'], () => rejectGroupKeys(frame, [name]).derive([[name, shifted]]));
    return eachTableWithRows(async (frame, context) => {
      const result = apply(frame);
      if (isOnClock) await rejectClockChanges(frame, name, shifted, context);
      return result;
    }, apply);
  },
});

async function rejectClockChanges(frame: Frame, name: string, shifted: Expression, context: RunContext) {
  const zone = zoneOf(frame.field(name));
  if (!zone || fixedOffsetOf(zone) !== undefined) return;
  const isLost = call('and', isPresent(column(name)), call('is_missing', shifted));
  const rows = await offendingRows(frame, isLost, name, context);
  if (rows === undefined) return;
  throw runError(`the shifted time of column "${name}" ${clockChangeFault(zone)}, in ${rows}`, {
    hint: 'shift by "hours" alone, or first give the column the dtype "datetime64[ns, UTC]" with astype',
    at: ['column'],
  });
}

/** Months come first, as in pandas: 30 January plus a month and a day is 1 March in a leap year. */
function shift(time: Expression, months: number, days: number, seconds: number): Expression {
  const wholeDays = days + Math.trunc(seconds / SECONDS_PER_DAY);
  const inMonth = months === 0 ? time : call('add_months', time, months);
  const onDay = months !== 0 && wholeDays === 0 ? inMonth : call('add_days', inMonth, wholeDays);
  if (seconds === 0) return onDay;
  const withTime = byType([onDay], (day) => (day.type === 'date' ? cast(day, 'datetime') : day));
  return call('add_micros', withTime, Math.round((seconds % SECONDS_PER_DAY) * MICROS_PER_SECOND));
}
