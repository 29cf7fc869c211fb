// Warnings for a number that is compared as if it counted otherwise than it does.
import type { Problem } from '../../../errors.js';
import type { Expression } from '../tree.js';
import type { Unit } from '../types.js';
import { constantValue } from './constants.js';

/** A value and the numbers that it is compared with, by an operator, `op.includes` or `op.recode`. */
export interface Comparison {
  /** As written. */
  readonly subject: string;
  /** The subject with `op.month_number` or `op.days_between`, where the expression itself takes the month or the difference. */
  readonly plainer?: string;
  /** As it reads with the subject on the left. A list or a mapping is `==`. */
  readonly operator: string;
  readonly numbers: readonly number[];
  /** Whether the numbers come from arithmetic, such as `12 - 1`. */
  readonly isComputed: boolean;
  /** The comparison as written, with another subject. */
  respelt(subject: string): string;
}

const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
const APRIL = 3;

/** `related` has every comparison of the same subject in the expression, this one too. */
export function comparisonWarning(
  unit: Unit,
  comparison: Comparison,
  related: readonly Comparison[],
): Problem | undefined {
  if (unit === 'milliseconds') return differenceWarning(comparison);
  if (comparison.isComputed) return undefined;
  return unit === 'dayofweek'
    ? weekdayWarning(comparison, related)
    : periodWarning(unit, comparison, related);
}

function differenceWarning({ subject, plainer, numbers, respelt }: Comparison): Problem | undefined {
  const small = numbers.find((number) => number !== 0 && Math.abs(number) < 1000);
  if (small === undefined) return undefined;
  return {
    message: `${subject} is a difference of dates, in milliseconds, but is compared with ${small}`,
    hint: plainer
      ? `for calendar days, write ${respelt(plainer)}; for time that has passed, use op.hours_between or op.minutes_between`
      : `for days, write ${respelt(`${asOperand(subject)} / 86400000`)}, or take the difference with op.days_between or op.hours_between`,
  };
}

function periodWarning(
  unit: 'month' | 'quarter',
  comparison: Comparison,
  related: readonly Comparison[],
): Problem | undefined {
  const { subject, plainer, numbers, respelt } = comparison;
  const count = unit === 'month' ? 12 : 4;
  const counting = `op.${unit} counts from 0`;
  const hint = `to count from 1, write ${respelt(plainer ?? `${asOperand(subject)} + 1`)}`;
  if (isEquality(comparison) ? numbers.includes(count) : startOf(comparison) === count && !hasZero(related))
    return { message: `${counting}, so ${subject} is never ${count}`, hint };
  // Whoever compares with 0, or starts the financial year at 3, knows how it counts.
  if (hasZero(related) || related.some((each) => unit === 'month' && startOf(each) === APRIL))
    return undefined;
  const number = numbers.find((each) => Number.isInteger(each) && each >= 1 && each < count);
  if (number === undefined) return undefined;
  const nameOf = (index: number) => (unit === 'month' ? MONTHS[index] : `Q${index + 1}`);
  return {
    message: `${counting}, so where ${subject} is ${number} it is ${nameOf(number)}, not ${nameOf(number - 1)}`,
    hint: `${hint}, in which ${nameOf(number - 1)} is ${number} and ${nameOf(number)} is ${number + 1}`,
  };
}

/** pandas has the weekend as 5 and 6, and ISO 8601 as 6 and 7. */
function weekdayWarning(comparison: Comparison, related: readonly Comparison[]): Problem | undefined {
  const { subject, numbers, respelt } = comparison;
  const counting = 'op.dayofweek counts from Sunday, 0, to Saturday, 6';
  const fromMonday = (first: string) => respelt(`(${asOperand(subject)} + 6) % 7${first}`);
  if (isEquality(comparison) && numbers.includes(7))
    return {
      message: `${counting}, so ${subject} is never 7`,
      hint: `to count from Monday as 1, write ${fromMonday(' + 1')}`,
    };
  const start = isEquality(comparison) && numbers.toSorted().join() === '5,6' ? 5 : startOf(comparison);
  if (related.length > 1 || (start !== 5 && start !== 6)) return undefined;
  return {
    message: `${counting}, so ${respelt(subject)} does not tell the weekend from the week`,
    hint: `to count from Monday as ${start === 5 ? '0, as pandas does' : '1'}, write ${fromMonday(start === 5 ? '' : ' + 1')}`,
  };
}

/** For a month in `op.datetime` that only makes sense from 1, or that would then start a year. */
export function datetimeWarning(text: string, month: Expression, day?: Expression): Problem | undefined {
  if (month.kind !== 'literal' || typeof month.value !== 'number') return undefined;
  const index = month.value;
  const date = day ? constantValue(day) : 1;
  // Day 0 is JavaScript's way to the last day of the month before.
  if (!Number.isInteger(index) || index < 1 || index > 12 || date === 0) return undefined;
  const daysIn = (which: number) => new Date(Date.UTC(2000, which + 1, 0)).getUTCDate();
  const overflows = typeof date === 'number' && date > daysIn(index) && date <= daysIn(index - 1);
  const startsYear = date === 1 && (index === 1 || index === APRIL + 1);
  if (index < 12 && !overflows && !startsYear) return undefined;
  const taken = MONTHS[index] ?? 'January of the next year';
  return {
    message: `op.datetime counts months from 0, so the month in ${text} is ${taken}`,
    hint: `write the month as ${index} - 1 for ${MONTHS[index - 1]}, or as ${index + 1} - 1 for ${taken}`,
  };
}

/** In brackets, unless it is a name or a plain call, or has them. */
function asOperand(text: string): string {
  return /^[\w.]*(\([^()]*\))?$/.test(text) ? text : `(${text})`;
}

function isEquality({ operator }: Comparison): boolean {
  return !/[<>]/.test(operator);
}

function hasZero(comparisons: readonly Comparison[]): boolean {
  return comparisons.some(({ numbers }) => numbers.includes(0));
}

/** The first whole number on the upper side of `<`, `<=`, `>` or `>=`. */
function startOf(comparison: Comparison): number | undefined {
  const [number] = comparison.numbers;
  if (isEquality(comparison) || number === undefined) return undefined;
  return comparison.operator === '>' || comparison.operator === '<=' ? number + 1 : number;
}
