import { configurationError } from '../../../errors.js';
import {
  dayOf,
  MICROS_PER_DAY,
  microsOf,
  type ParsedTime,
  parseIsoTime,
} from '../../../frame/expression/time.js';
import { call, literal } from '../../../frame/expression/tree.js';
import type { ColumnType } from '../../../frame/expression/types.js';
import { toLocal } from '../../../frame/expression/zones.js';
import { optional, text } from '../../../yaml/option.js';
import { declareCheck } from '../declare-check.js';
import { failingUnparsed } from '../operands.js';
import { requires } from '../rule.js';
import { eachColumn } from '../subject.js';
import { dateReadingOptions, readDates } from './read-dates.js';

export const notInFuture = declareCheck({
  id: 'not_in_future',
  summary: 'No date or time is later than now.',
  dimension: 'validity',
  columns: 'required',
  options: {
    as_of: optional(text, 'The ISO date or time to take for now, so that every run gives the same verdict.'),
    ...dateReadingOptions,
  },
  example: { column: 'admitted', as_of: '2024-12-31' },
  prepare({ as_of, ...reading }) {
    const given = as_of === undefined ? undefined : lastMomentOf(as_of);
    return eachColumn(({ frame, field }) => {
      const dates = readDates(reading, frame, field.name);
      const { micros, type } = given ?? nowFor(dates.type);
      const now = literal(micros, type);
      const reason = as_of === undefined ? 'is in the future' : `is after ${as_of}`;
      return failingUnparsed(requires(call('less_or_equal', dates.value, now), reason), [dates]);
    });
  },
});

/** All of a day counts as that day. */
function lastMomentOf(asOf: string): ParsedTime {
  const time = parseIsoTime(asOf);
  if (time)
    return time.type === 'date'
      ? { type: 'datetime', micros: microsOf(dayOf(time.micros), MICROS_PER_DAY - 1) }
      : time;
  throw configurationError(`"as_of" must be a date or a time, and ${JSON.stringify(asOf)} is neither`, {
    hint: 'write it as "2024-01-31" or "2024-01-31T09:30:00"',
    at: ['as_of'],
  });
}

/** A time with no zone is compared with UK time, wherever the machine is. In summer UTC would be an hour short. */
function nowFor(type: ColumnType): ParsedTime {
  const micros = Date.now() * 1000;
  return type === 'instant'
    ? { type, micros }
    : { type: 'datetime', micros: toLocal(micros, 'Europe/London') };
}
