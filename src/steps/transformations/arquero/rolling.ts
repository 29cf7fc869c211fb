// arquero's `rolling` helper: aggregates over the rows around each row.
import { configurationError } from '../../../errors.js';
import { MAX_REACH, type RowFrame, rowsIn } from '../../../frame/expression/row-frame.js';
import {
  type AggregateFunction,
  isAggregateFunction,
  type RollingFunction,
} from '../../../frame/expression/signatures.js';
import { parseExpression } from '../../../frame/expression/syntax/parse.js';
import { groupSize } from '../../../frame/expression/syntax/summary-operations.js';
import { call, type Expression, literal, summary } from '../../../frame/expression/tree.js';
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

export function parseRolling({ rolling: source, frame = [null, 0] }: ValueOf<typeof rolling>): Expression {
  const [before = null, after = null] = frame;
  const expression = parseExpression(source);
  if (before === null && after === null) return expression;
  // arquero ignores the signs, so that [-3, -1] reaches into the next row.
  if ((before ?? 0) > 0 || (after ?? 0) < 0) {
    throw configurationError(`the frame ${JSON.stringify(frame)} leaves out its own row`, {
      mention: source,
      hint: 'for the three rows before this one, roll op.mean(op.lag(d.cost)) over [-2, 0]',
    });
  }
  const rows = { preceding: reachOf(before), following: reachOf(after) };
  return withSummaries(expression, (part) => {
    const { name, args } = part;
    const [value = literal(1), second = literal(null)] = args;
    if (name === 'nth_value' && second.kind === 'literal')
      return nthInFrame(value, Number(second.value), rows);
    if (part === groupSize || !isAggregateFunction(name)) return part;
    const rolled = aggregatesOver(rows, value, second)[name];
    if (rolled) return rolled;
    throw configurationError('a rolling expression cannot have this aggregate', {
      mention: source,
      hint: "it takes op.count, valid, sum, mean, min, max, median, quantile, variance and stdev; a custom step can use arquero's rolling",
    });
  });
}

function reachOf(offset: number | null): number {
  return offset === null || Math.abs(offset) > MAX_REACH ? Infinity : Math.abs(offset);
}

/** `nth` is -1 for the last. Near the ends of its group a frame is cut short. */
function nthInFrame(value: Expression, nth: number, frame: RowFrame): Expression {
  const { preceding: back, following: ahead } = frame;
  const [row, ofGroup] = [summary('row_number'), summary('nth_value', value, nth)];
  const end = call('add', row, ahead);
  if (nth < 0 && ahead === Infinity) return ofGroup;
  if (nth < 0) return call('if', call('greater', end, groupSize), ofGroup, summary('lag', value, 0 - ahead));
  const fromStart = call('if', call('less', end, nth), null, ofGroup);
  if (back === Infinity) return fromStart;
  const moved = nth > rowsIn(frame) ? null : summary('lag', value, back + 1 - nth);
  return call('if', call('greater', row, back), moved, fromStart);
}

function aggregatesOver(
  frame: RowFrame,
  value: Expression,
  share: Expression,
): Partial<Record<AggregateFunction, Expression>> {
  const rolled = (name: RollingFunction, ...more: Expression[]): Expression => ({
    ...summary(name, value, ...more),
    frame,
  });
  const count = rolled('rolling_count');
  // Added row by row, as pandas' cumsum does.
  const isCumulative = frame.preceding === Infinity && frame.following === 0;
  const sum = isCumulative ? summary('running_sum', value) : rolled('rolling_sum');
  const mean = call('divide', sum, count);
  const squares = call('if', call('is_finite', mean), rolled('rolling_squares', mean), null);
  return {
    count,
    count_present: count,
    sum,
    mean,
    min: rolled('rolling_min'),
    max: rolled('rolling_max'),
    quantile: rolled('rolling_quantile', share),
    variance: call('divide', squares, call('subtract', count, 1)),
    population_variance: call('divide', squares, count),
  };
}
