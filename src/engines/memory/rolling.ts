// Rolling functions. The rows are put in the order of their groups, where every frame is a range that only moves on.
import { fromUnits, unitsOf } from '../../frame/expression/decimal.js';
import { compareCells } from '../../frame/expression/order.js';
import type { RowFrame } from '../../frame/expression/row-frame.js';
import type { RollingFunction } from '../../frame/expression/signatures.js';
import { digitsOf, type Integer, isDecimal } from '../../frame/expression/types.js';
import { builderFor } from '../../frame/table/builder.js';
import { watchHeap } from '../../frame/table/memory.js';
import { LongDecimalVector, NumberVector, presenceIn, type Vector } from '../../frame/table/vector.js';
import type { SummaryInput } from './aggregate-types.js';
import { addUnits, subtractUnits } from './decimals.js';
import { increment, rowsByGroup } from './grouping.js';
import { checkedInteger } from './integers.js';
import { floatsOf, interpolate } from './number-aggregates.js';
import { type Ranges, squaresOfFloats, sumsOfFloats } from './rolling-floats.js';
import { sortRows } from './sorting.js';

type Input = Omit<SummaryInput, 'groups'> & Ranges;

export function roll(name: RollingFunction, given: SummaryInput, frame: RowFrame): Vector {
  const { rows, starts: groupStarts } = rowsByGroup(given.groups);
  const [starts, ends] = [new Int32Array(rows.length), new Int32Array(rows.length)];
  rows.forEach((row, position) => {
    const group = given.groups.ids[row] ?? 0;
    starts[position] = Math.max(groupStarts[group] ?? 0, position - frame.preceding);
    ends[position] = Math.min(groupStarts[group + 1] ?? 0, position + frame.following + 1);
  });
  const [values, second] = [given.values.take(rows), given.second.take(rows)];
  return evaluators[name]({ ...given, values, second, frame, starts, ends }).take(positionsOf(rows));
}

function positionsOf(rows: Int32Array): Int32Array {
  const positions = new Int32Array(rows.length);
  rows.forEach((row, position) => {
    positions[row] = position;
  });
  return positions;
}

interface Slider {
  enter?(row: number): void;
  leave?(row: number): void;
  /** The frame of `row` has `count` values. */
  report(row: number, count: number): void;
}

/** Moves the frame down the rows. Those with no value neither enter nor leave. */
function slide({ values, starts, ends }: Input, { enter, leave, report }: Slider): void {
  const isPresent = presenceIn(values);
  for (let row = 0, start = 0, end = 0, count = 0; row < values.length; row++) {
    for (; start < (starts[row] ?? 0); start++) {
      if (!isPresent(start)) continue;
      count--;
      leave?.(start);
    }
    for (; end < (ends[row] ?? 0); end++) {
      if (!isPresent(end)) continue;
      count++;
      enter?.(end);
    }
    report(row, count);
  }
}

function counts(input: Input): Float64Array {
  const results = new Float64Array(input.values.length);
  slide(input, { report: (row, count) => (results[row] = count) });
  return results;
}

function sums(input: Input): Vector {
  const { values, type } = input;
  if (type === 'float') {
    const totals = sumsOfFloats(floatsOf(values), input);
    return new NumberVector(counts(input).map((count, row) => (count > 0 ? (totals[row] ?? 0) : Number.NaN)));
  }
  const { scale } = digitsOf(type);
  const output = builderFor(type, values.length);
  let sum: Integer = 0;
  slide(input, {
    enter: (row) => (sum = addUnits(sum, unitsOf(values.get(row), scale))),
    leave: (row) => (sum = subtractUnits(sum, unitsOf(values.get(row), scale))),
    report(_, count) {
      watchHeap();
      output.push(count === 0 ? null : isDecimal(type) ? fromUnits(sum, type) : checkedInteger(sum));
    },
  });
  return output.finish();
}

/** The least value for -1, and the greatest for 1. A queue holds the rows that no later row of the frame beats. */
function extremes(input: Input, sign: -1 | 1): Vector {
  const { values } = input;
  const keys = values instanceof LongDecimalVector ? values.units : values;
  const [queue, winners] = [new Int32Array(values.length), new Int32Array(values.length)];
  let [head, tail] = [0, 0];
  slide(input, {
    enter(row) {
      while (tail > head && sign * compareCells(keys.get(row), keys.get(queue[tail - 1] ?? 0)) > 0) tail--;
      queue[tail++] = row;
    },
    leave(row) {
      if (queue[head] === row) head++;
    },
    report: (row, count) => (winners[row] = count > 0 ? (queue[head] ?? -1) : -1),
  });
  return values.take(winners);
}

/** A Fenwick tree counts the frame's values by their rank in the whole column. */
function quantiles(input: Input): Vector {
  const floats = floatsOf(input.values);
  const sorted = sortRows([{ by: input.values }], floats.length);
  const ranks = positionsOf(sorted);
  const tree = new Int32Array(floats.length + 1);
  const change = (row: number, by: number): void => {
    for (let node = (ranks[row] ?? 0) + 1; node < tree.length; node += node & -node)
      increment(tree, node, by);
  };
  const nthSmallest = (nth: number): number => {
    let [rank, left] = [0, nth];
    for (let step = 1 << (31 - Math.clz32(floats.length)); step > 0; step >>= 1) {
      const below = tree[rank + step] ?? Infinity;
      if (below > left) continue;
      rank += step;
      left -= below;
    }
    return floats[sorted[rank] ?? 0] ?? Number.NaN;
  };
  const results = new Float64Array(floats.length).fill(Number.NaN);
  slide(input, {
    enter: (row) => change(row, 1),
    leave: (row) => change(row, -1),
    report(row, count) {
      if (count === 0) return;
      const at = (count - 1) * Number(input.second.get(row));
      // Adding 0 makes a zero positive: a database may sort the two zeros either way.
      results[row] = interpolate(nthSmallest(Math.floor(at)), nthSmallest(Math.ceil(at)), at % 1) + 0;
    },
  });
  return new NumberVector(results);
}

const evaluators: Readonly<Record<RollingFunction, (input: Input) => Vector>> = {
  rolling_count: (input) => new NumberVector(counts(input)),
  rolling_sum: sums,
  rolling_min: (input) => extremes(input, -1),
  rolling_max: (input) => extremes(input, 1),
  rolling_quantile: quantiles,
  rolling_squares: (input) =>
    new NumberVector(squaresOfFloats(floatsOf(input.values), floatsOf(input.second), input)),
};
