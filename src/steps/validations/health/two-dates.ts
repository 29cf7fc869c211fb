import { configurationError } from '../../../errors.js';
import { MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import { call, type Expression } from '../../../frame/expression/tree.js';
import { flag, number, optional, required, type ValuesOf } from '../../../yaml/option.js';
import { columnName } from '../../column-names.js';
import { declareCheck } from '../declare-check.js';
import { failingUnparsed } from '../operands.js';
import { type RowRule, requires } from '../rule.js';
import { type CheckBody, eachColumn } from '../subject.js';
import { dateReadingOptions, readDates } from './read-dates.js';

const pairOptions = {
  other_column: required(columnName, 'The column of later dates.'),
  ...dateReadingOptions,
};

/** Beside a date, a datetime counts as its day: a discharge on 2 May is not before an admission at noon on 2 May. */
function overPair(
  options: ValuesOf<typeof pairOptions>,
  ruleFor: (earlier: Expression, later: Expression, names: readonly string[]) => RowRule,
): CheckBody {
  const other = String(options.other_column);
  return eachColumn({
    columns: [other],
    rules({ frame, field }) {
      const pair = [readDates(options, frame, field.name), readDates(options, frame, other)] as const;
      const isByDay = pair.some(({ type }) => type === 'date');
      const comparable = (value: Expression): Expression => (isByDay ? call('date_of', value) : value);
      const columns = [field.name, other];
      const rule = ruleFor(comparable(pair[0].value), comparable(pair[1].value), columns);
      return { ...failingUnparsed(rule, pair), columns };
    },
  });
}

export const dateBefore = declareCheck({
  id: 'date_before',
  summary: 'The date or time in one column is before that in another.',
  dimension: 'consistency',
  columns: 'required',
  shorthand: 'other_column',
  options: {
    ...pairOptions,
    allow_equal: optional(flag, 'Whether the two may be the same. False by default.'),
  },
  example: { column: 'admitted', other_column: 'discharged', allow_equal: true },
  prepare: ({ allow_equal, ...options }) =>
    overPair(options, (earlier, later, [first, second]) =>
      requires(
        call(allow_equal ? 'less_or_equal' : 'less', earlier, later),
        `${first} must ${allow_equal ? 'not be after' : 'be before'} ${second}`,
      ),
    ),
});

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

export const maxDelay = declareCheck({
  id: 'max_delay',
  summary: 'The time in another column is at most so long after that in this one.',
  dimension: 'timeliness',
  columns: 'required',
  options: {
    ...pairOptions,
    days: optional(number({ minimum: 0 }), 'The longest delay, in days. The four units are added up.'),
    hours: optional(number({ minimum: 0 }), 'Likewise, in hours.'),
    minutes: optional(number({ minimum: 0 }), 'Likewise, in minutes.'),
    seconds: optional(number({ minimum: 0 }), 'Likewise, in seconds.'),
    include_max: optional(flag, 'Whether a delay of exactly that passes. True by default.'),
  },
  example: { column: 'admitted', other_column: 'discharged', days: 14 },
  prepare({ include_max = true, ...options }) {
    const parts = UNITS.flatMap(([unit, seconds]) => {
      const amount = options[`${unit}s`];
      return amount === undefined
        ? []
        : [{ words: `${amount} ${unit}${amount === 1 ? '' : 's'}`, seconds: amount * seconds }];
    });
    if (parts.length === 0) {
      throw configurationError('max_delay has no limit', {
        hint: 'add "days", "hours", "minutes" or "seconds"',
        at: [],
      });
    }
    const limit = Math.round(parts.reduce((sum, { seconds }) => sum + seconds, 0) * MICROS_PER_SECOND);
    const inWords = `${include_max ? 'at most' : 'less than'} ${parts.map(({ words }) => words).join(' ')}`;
    return overPair(options, (earlier, later, [first, second]) => {
      const delay = call('subtract', call('epoch_micros', later), call('epoch_micros', earlier));
      return requires(
        call(include_max ? 'less_or_equal' : 'less', delay, limit),
        `${second} must be ${inWords} after ${first}`,
      );
    });
  },
});
