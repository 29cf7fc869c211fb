// arquero's `rolling` helper: aggregates over the rows around each row, built from window functions.
import { configurationError } from '../../../errors.js';
import { isAggregateFunction } from '../../../frame/expression/signatures.js';
import { parseExpression } from '../../../frame/expression/syntax/parse.js';
import { groupSize } from '../../../frame/expression/syntax/summary-operations.js';
import {
  call,
  type Expression,
  isPresent,
  literal,
  type Summary,
  summary,
} from '../../../frame/expression/tree.js';
import { withSummaries } from '../../../frame/expression/with-summaries.js';
import {
  either,
  integer,
  list,
  nothing,
  object,
  optional,
  required,
  text,
  type ValueOf,
} from '../../../yaml/option.js';

export const rolling = object({
  rolling: required(text, 'An expression with aggregates, such as d => op.mean(d.cost).'),
  frame: optional(
    list(either(integer(), nothing), { minItems: 2, maxItems: 2 }),
    'The first and last row, counted from this one, such as [-6, 0]. By default [null, 0]: all rows so far.',
  ),
});

/** Each row of a frame costs a pass over the table. */
const MAX_FRAME_ROWS = 400;

export function parseRolling({ rolling: source, frame = [null, 0] }: ValueOf<typeof rolling>): Expression {
  const [before = null, after = null] = frame;
  const expression = parseExpression(source);
  if (before === null && after === null) return expression;
  const refuse = (what: string): never => {
    throw configurationError(`a rolling expression cannot have ${what}`, {
      mention: source,
      hint: `it takes op.count, valid, sum and mean over [null, 0], and also min, max, variance and stdev over up to ${MAX_FRAME_ROWS} rows; a custom step can use arquero's rolling`,
    });
  };
  const isCumulative = before === null && after === 0;
  // arquero ignores the signs, so that [-3, -1] reaches into the next row.
  if ((before ?? 0) > 0 || (after ?? 0) < 0) {
    throw configurationError(`the frame ${JSON.stringify(frame)} leaves out its own row`, {
      mention: source,
      hint: 'for the three rows before this one, roll op.mean(op.lag(d.cost)) over [-2, 0]',
    });
  }
  const [back, ahead] = [Math.abs(before ?? Infinity), Math.abs(after ?? Infinity)];
  if (!isCumulative && back + ahead >= MAX_FRAME_ROWS) refuse(`the frame ${JSON.stringify(frame)}`);
  return withSummaries(expression, (part) => {
    const {
      name,
      args: [value = literal(1), nth],
    } = part;
    if (name === 'nth_value' && nth?.kind === 'literal')
      return nthInFrame(value, Number(nth.value), back, ahead);
    if (part === groupSize || !isAggregateFunction(name)) return part;
    return (
      (isCumulative
        ? cumulativeAggregate(name, value)
        : windowAggregate(name, neighbours(value, back, ahead))) ?? refuse('this aggregate')
    );
  });
}

/** `nth` is -1 for the last. Near the ends of its group a frame is cut short. */
function nthInFrame(value: Expression, nth: number, back: number, ahead: number): Expression {
  const [row, ofGroup] = [summary('row_number'), summary('nth_value', value, nth)];
  const end = call('add', row, ahead);
  if (nth < 0) return call('if', call('greater', end, groupSize), ofGroup, summary('lag', value, 0 - ahead));
  const fromStart = call('if', call('less', end, nth), null, ofGroup);
  if (back === Infinity) return fromStart;
  const moved = nth > back + ahead + 1 ? null : summary('lag', value, back + 1 - nth);
  return call('if', call('greater', row, back), moved, fromStart);
}

function neighbours(value: Expression, back: number, ahead: number): Expression[] {
  return Array.from({ length: back + ahead + 1 }, (_, index) => summary('lag', value, back - index));
}

function cumulativeAggregate(name: Summary['name'], value: Expression): Expression | undefined {
  const [count, sum] = [summary('running_sum', isPresent(value)), summary('running_sum', value)];
  if (name === 'count' || name === 'count_present') return count;
  return name === 'sum' ? sum : name === 'mean' ? call('divide', sum, count) : undefined;
}

function windowAggregate(name: Summary['name'], values: readonly Expression[]): Expression | undefined {
  // Adding 0 makes a number of a boolean.
  const total = (terms: readonly Expression[]): Expression =>
    combined(
      'add',
      terms.map((term) => call('add', term, 0)),
    );
  const [count, sum] = [total(values.map(isPresent)), total(values)];
  const mean = call('divide', sum, count);
  const squares = combined(
    'add',
    values.map((value) => call('power', call('subtract', value, mean), 2)),
  );
  const aggregates: Partial<Record<Summary['name'], Expression>> = {
    count,
    count_present: count,
    sum,
    mean,
    min: combined('least', values),
    max: combined('greatest', values),
    variance: call('divide', squares, call('subtract', count, 1)),
    population_variance: call('divide', squares, count),
  };
  return aggregates[name];
}

/** Skips missing values. In halves, so that the tree stays shallow. */
function combined(name: 'add' | 'least' | 'greatest', values: readonly Expression[]): Expression {
  if (values.length <= 1) return values[0] ?? literal(null);
  const [a, b] = [values.slice(0, values.length >> 1), values.slice(values.length >> 1)];
  const [first, second] = [combined(name, a), combined(name, b)];
  return call('coalesce', call(name, first, second), first, second);
}
