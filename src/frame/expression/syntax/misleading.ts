// Finds the parts of an expression that are valid, but unlikely to mean what they seem to. No value is changed.
import type { Expression, Typed } from '../tree.js';
import { isTemporal, type Unit } from '../types.js';
import { noteUnit, unitOf } from '../units.js';
import { warn } from '../warnings.js';
import { whenTyped } from '../written.js';
import { constantValue } from './constants.js';
import { type Comparison, comparisonWarning, datetimeWarning } from './counting-warnings.js';
import { membersOf } from './text-operations.js';

/** A part of an expression, with its text and where that starts. */
export interface Part {
  readonly value: Expression;
  readonly text: string;
  readonly start: number;
}

const COUNTED_FROM_ZERO: readonly Unit[] = ['month', 'quarter', 'dayofweek'];
/** Functions whose result is in the unit of their first argument. */
const KEEPING_UNITS = new Set(
  `abs floor ceil round trunc least greatest min max mean average median quantile mode any
  lag lead first_value last_value nth_value fill_down fill_up`.split(/\s+/),
);
/** Each comparison, and what it is with its sides swapped. */
const SWAPPED = new Map([
  ...['==', '===', '!=', '!==', 'equal'].map((name) => [name, '=='] as const),
  ...Object.entries({ '<': '>', '<=': '>=', '>': '<', '>=': '<=' }),
]);

/** Watches one expression. */
export class MisleadingParts {
  private readonly comparisons: Comparison[] = [];
  private readonly plainer = new Map<Expression, string>();

  /** `name` is an operator, or a function without its `op.`. */
  watch(name: string, whole: Part, operands: readonly Part[]): void {
    const [first, second, third] = operands;
    if (!first) return;
    followUnits(name, whole.value, first.value, second?.value);
    const plainer = this.plainerSpelling(name, whole, first, second);
    if (plainer) this.plainer.set(whole.value, plainer);
    if (name === 'any') whenTyped(whole.value, ({ type }) => type === 'boolean' && warnOfAny(whole, first));
    if (!second) return;
    if (name === 'datetime' || name === 'utcdatetime') {
      const problem = datetimeWarning(whole.text, second.value, third?.value);
      if (problem) whenTyped(whole.value, () => warn(problem));
    } else if (name === 'includes') this.compare(whole, second, '==', membersOf(first.value, '[]'));
    else if (name === 'recode') {
      const keys = membersOf(second.value, '{}')?.filter((_, index) => index % 2 === 0);
      this.compare(whole, first, '==', keys);
    } else if (SWAPPED.has(name)) {
      this.compare(whole, first, name, [second.value]);
      this.compare(whole, second, SWAPPED.get(name) ?? name, [first.value]);
    }
  }

  /** Only shown if the part turns out to be a month, or a difference of dates. */
  private plainerSpelling(name: string, whole: Part, first: Part, second?: Part): string | undefined {
    if (name === 'month') return `op.month_number(${first.text})`;
    if (second) return name === '-' ? `op.days_between(${second.text}, ${first.text})` : undefined;
    const inner = KEEPING_UNITS.has(name) ? this.plainer.get(first.value) : undefined;
    return inner && replaced(whole, first, inner);
  }

  private compare(whole: Part, subject: Part, operator: string, others: readonly Expression[] = []): void {
    const numbers = others.flatMap(numberIn);
    if (numbers.length === 0) return;
    const comparison: Comparison = {
      subject: subject.text,
      plainer: this.plainer.get(subject.value),
      operator,
      numbers,
      isComputed: others.some(({ kind }) => kind !== 'literal'),
      respelt: (text) => replaced(whole, subject, text),
    };
    this.comparisons.push(comparison);
    whenTyped(subject.value, (typed) => {
      const unit = unitOf(typed);
      if (!unit) return;
      const related = this.comparisons.filter((each) => each.subject === subject.text);
      const problem = comparisonWarning(unit, comparison, related);
      if (problem) warn({ ...problem, mention: whole.text });
    });
  }
}

function replaced(whole: Part, part: Part, text: string): string {
  const offset = part.start - whole.start;
  return whole.text.slice(0, offset) + text + whole.text.slice(offset + part.text.length);
}

/** A number may be in quotes, and the keys of a mapping are text. */
function numberIn(part: Expression): number[] {
  const value = constantValue(part);
  if (typeof value === 'number') return [value];
  return typeof value === 'string' && /^\d+$/.test(value) ? [Number(value)] : [];
}

function followUnits(name: string, whole: Expression, first: Expression, second?: Expression): void {
  const counted = COUNTED_FROM_ZERO.find((unit) => name === unit || name === `utc${unit}`);
  if (counted) whenTyped(whole, (typed) => noteUnit(typed, counted));
  else if (KEEPING_UNITS.has(name)) {
    const operand = latestTyped(first);
    whenTyped(whole, (typed) => noteUnit(typed, operand.typed && unitOf(operand.typed)));
  } else if (name === '-' && second) {
    const operands = [first, second].map(latestTyped);
    whenTyped(whole, (typed) => {
      if (operands.some((each) => each.typed && isTemporal(each.typed.type))) noteUnit(typed, 'milliseconds');
    });
  }
}

/** An operand is typed before the part that holds it. */
function latestTyped(operand: Expression): { typed?: Typed } {
  const latest: { typed?: Typed } = {};
  whenTyped(operand, (typed) => {
    latest.typed = typed;
  });
  return latest;
}

function warnOfAny(whole: Part, { text, value }: Part): void {
  const shared = value.kind === 'column' ? `; op.mode(${text}) keeps a value that all its rows share` : '';
  warn({
    message: `${whole.text} takes the value of one row of the group, and does not look at the others`,
    hint: `write op.some(${text}) for "in any row", or op.every(${text}) for "in every row"${shared}`,
  });
}
