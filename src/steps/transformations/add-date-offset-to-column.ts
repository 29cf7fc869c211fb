import { configurationError } from '../../errors.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from '../../frame/expression/time.js';
import { byType, call, cast, column, type Expression } from '../../frame/expression/tree.js';
import { integer, number, optional, required } from '../../yaml/option.js';
import { columnName } from '../column-names.js';
import { atOption } from './at-option.js';
import { rejectGroupKeys } from './group-keys.js';
import { declareTransformation, eachTable } from './transformation.js';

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
    const shifted = shift(column(name), allMonths, Math.trunc(allDays), allSeconds);
    return eachTable((frame) =>
      atOption(['column'], () => rejectGroupKeys(frame, [name]).derive([[name, shifted]])),
    );
  },
});

/** Months come first, as in pandas: 30 January plus a month and a day is 1 March in a leap year. */
function shift(time: Expression, months: number, days: number, seconds: number): Expression {
  const wholeDays = days + Math.trunc(seconds / SECONDS_PER_DAY);
  const inMonth = months === 0 ? time : call('add_months', time, months);
  const onDay = months !== 0 && wholeDays === 0 ? inMonth : call('add_days', inMonth, wholeDays);
  if (seconds === 0) return onDay;
  const withTime = byType([onDay], (day) => (day.type === 'date' ? cast(day, 'datetime') : day));
  return call('add_micros', withTime, Math.round((seconds % SECONDS_PER_DAY) * MICROS_PER_SECOND));
}
