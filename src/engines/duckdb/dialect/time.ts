import { MICROS_PER_DAY } from '../../../frame/expression/time.js';
import type { SqlFunction } from '../../sql/dialect.js';
import { dateFrom, shiftFunctions } from '../../sql/spellings/dates.js';
import { plain } from '../../sql/spellings/standard.js';
import { typeName } from './literals.js';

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
  ...shiftFunctions({
    months: (time, months, type) => `CAST(${time} + to_months(${months}::INTEGER) AS ${typeName(type)})`,
    days: (time, days, type) => `${time} + ${type === 'date' ? '' : 'to_days'}(${days}::INTEGER)`,
    micros: (time, micros, type) => `CAST(${time} + to_microseconds(${micros}) AS ${typeName(type)})`,
  }),
} satisfies Record<string, SqlFunction>;
