import { call, firstOf } from '../../../frame/expression/tree.js';
import { flag, optional, required } from '../../../yaml/option.js';
import { looksLikeCode, plainOf, WrittenValue } from '../../../yaml/written-value.js';
import { declareCheck } from '../declare-check.js';
import { type DateReading, dateOperand, dateReadingOptions } from '../health/read-dates.js';
import { rejectEmptyRange } from '../limits.js';
import {
  type Bound,
  bound,
  columnsOfBounds,
  compare,
  describeBound,
  failingUnparsed,
  isColumnBound,
  isIsoTime,
  operandOf,
} from '../operands.js';
import { type CheckBody, eachColumn } from '../subject.js';

const WORDS = {
  greater: 'greater than',
  greater_or_equal: 'at least',
  less: 'less than',
  less_or_equal: 'at most',
} as const;

type Limit = readonly [comparison: keyof typeof WORDS, bound: Bound];

function within(limits: readonly Limit[], dates: DateReading = {}): CheckBody {
  return eachColumn({
    columns: columnsOfBounds(...limits.map(([, limit]) => limit)),
    rules({ frame, field }) {
      const isComparedWithDate = limits.some(([, limit]) => isIsoTime(limit));
      const own = dateOperand(dates, frame, field.name, isComparedWithDate);
      // Text is not compared with a plain number, since "10" would come before "9".
      const areCodes =
        limits.some(
          ([, limit]) =>
            looksLikeCode(limit) || (limit instanceof WrittenValue && typeof limit.value === 'string'),
        ) && frame.typeOf(own.value) === 'string';
      const violations = limits.map(([comparison, limit]) => {
        const other = operandOf(frame, areCodes && !isColumnBound(limit) ? String(limit) : limit);
        const fails = call('not', compare(comparison, own, other));
        return { other, fails, reason: `must be ${WORDS[comparison]} ${describeBound(limit)}` };
      });
      const rule = {
        fails: call('or', false, ...violations.map(({ fails }) => fails)),
        reason: firstOf(violations.map(({ fails, reason }) => [fails, reason])),
      };
      return failingUnparsed(rule, [own, ...violations.map(({ other }) => other)]);
    },
  });
}

const properties = { dimension: 'validity', columns: 'required' } as const;
const LOWER = 'The lower bound: a number, a date, text, or {column: NAME}.';
const UPPER = 'The upper bound: a number, a date, text, or {column: NAME}.';
const above = { ...properties, shorthand: 'min_value', options: { min_value: required(bound, LOWER) } };
const below = { ...properties, shorthand: 'max_value', options: { max_value: required(bound, UPPER) } };

export const greaterThan = declareCheck({
  ...above,
  id: 'greater_than',
  aliases: ['gt'],
  summary: 'Each value is greater than a bound.',
  example: { column: 'cost', min_value: 0 },
  prepare: ({ min_value }) => within([['greater', min_value]]),
});

export const greaterThanOrEqualTo = declareCheck({
  ...above,
  id: 'greater_than_or_equal_to',
  aliases: ['ge'],
  summary: 'Each value is at least a bound.',
  example: { column: 'discharged', min_value: { column: 'admitted' } },
  prepare: ({ min_value }) => within([['greater_or_equal', min_value]]),
});

export const lessThan = declareCheck({
  ...below,
  id: 'less_than',
  aliases: ['lt'],
  summary: 'Each value is less than a bound.',
  example: { column: 'admitted', max_value: '2025-01-01' },
  prepare: ({ max_value }) => within([['less', max_value]]),
});

export const lessThanOrEqualTo = declareCheck({
  ...below,
  id: 'less_than_or_equal_to',
  aliases: ['le'],
  summary: 'Each value is at most a bound.',
  example: { column: 'age', max_value: 120 },
  prepare: ({ max_value }) => within([['less_or_equal', max_value]]),
});

export const inRange = declareCheck({
  ...properties,
  id: 'in_range',
  aliases: ['between'],
  summary: 'Each value lies between two bounds.',
  options: {
    min_value: optional(bound, LOWER),
    max_value: optional(bound, UPPER),
    include_min: optional(flag, 'Whether the lower bound itself passes. By default it does.'),
    include_max: optional(flag, 'Whether the upper bound itself passes. By default it does.'),
    ...dateReadingOptions,
  },
  example: { column: 'age', min_value: 0, max_value: 120 },
  prepare({ min_value, max_value, include_min = true, include_max = true, ...dates }) {
    rejectEmptyRange({ min_value: plainOf(min_value), max_value: plainOf(max_value) });
    const limits: Limit[] = [];
    if (min_value !== undefined) limits.push([include_min ? 'greater_or_equal' : 'greater', min_value]);
    if (max_value !== undefined) limits.push([include_max ? 'less_or_equal' : 'less', max_value]);
    return within(limits, dates);
  },
});
