import type { RollingFunction, WindowFunction } from '../../frame/expression/signatures.js';
import { type Integer, isDecimal, isNumberCell } from '../../frame/expression/types.js';
import { builderFor } from '../../frame/table/builder.js';
import { checkHeapForArray, watchHeap } from '../../frame/table/memory.js';
import { NumberVector, type Vector } from '../../frame/table/vector.js';
import type { SummaryInput } from './aggregate-types.js';
import { sumDecimals } from './decimals.js';
import { forEachGroup, type Groups, increment } from './grouping.js';
import { add } from './integers.js';

/** Gives one value for each row. */
type WindowEvaluator = (input: SummaryInput, ties: Groups) => Vector;

function rowNumbers({ groups: { ids, count } }: SummaryInput): Vector {
  const seen = new Int32Array(count);
  const numbers = new Float64Array(ids.length);
  for (let row = 0; row < ids.length; row++) numbers[row] = increment(seen, ids[row] ?? 0);
  return new NumberVector(numbers);
}

/** `rankOf` gets the positions of a run of tied rows, from `start` up to `end`, and the number of the run. */
function ranking(rankOf: (start: number, end: number, run: number) => number): WindowEvaluator {
  return ({ groups }, ties) => {
    const ranks = new Float64Array(groups.ids.length);
    forEachGroup(groups, (rows) => {
      const tieAt = (position: number): number | undefined => ties.ids[rows[position] ?? -1];
      for (let start = 0, end = 0, run = 1; start < rows.length; start = end, run++) {
        while (tieAt(end) === tieAt(start)) end++;
        for (const row of rows.subarray(start, end)) ranks[row] = rankOf(start, end, run);
      }
    });
    return new NumberVector(ranks);
  };
}

/** Each row takes the value of another row of its group. */
function fromOtherRow(
  positionOf: (position: number, size: number, constant: number) => number,
): WindowEvaluator {
  return ({ groups, values, second }) => {
    const constant = Number(second.get(0));
    const sources = new Int32Array(values.length);
    forEachGroup(groups, (rows) => {
      rows.forEach((row, position) => {
        sources[row] = rows[positionOf(position, rows.length, constant)] ?? -1;
      });
    });
    return values.take(sources);
  };
}

function filling(step: 1 | -1): WindowEvaluator {
  return ({ groups, values }) => {
    const lastPresent = new Int32Array(groups.count).fill(-1);
    const sources = new Int32Array(values.length);
    for (let row = step > 0 ? 0 : values.length - 1; row >= 0 && row < values.length; row += step) {
      const group = groups.ids[row] ?? 0;
      if (values.get(row) !== null) lastPresent[group] = row;
      sources[row] = lastPresent[group] ?? -1;
    }
    return values.take(sources);
  };
}

function runningSum(input: SummaryInput): Vector {
  const { groups, values, type } = input;
  if (isDecimal(type)) return sumDecimals(input, type, true);
  checkHeapForArray(groups.count);
  const sums = new Array<Integer | null>(groups.count).fill(null);
  const output = builderFor(type, values.length);
  for (let row = 0; row < values.length; row++) {
    watchHeap();
    const group = groups.ids[row] ?? 0;
    const [sum, value] = [sums[group] ?? 0, values.get(row)];
    if (isNumberCell(value)) sums[group] = type === 'integer' ? add(sum, value) : Number(sum) + Number(value);
    output.push(sums[group] ?? null);
  }
  return output.finish();
}

export const windowEvaluators: Readonly<Record<Exclude<WindowFunction, RollingFunction>, WindowEvaluator>> = {
  row_number: rowNumbers,
  row_order: rowNumbers,
  rank: ranking((start) => start + 1),
  max_rank: ranking((_start, end) => end),
  dense_rank: ranking((_start, _end, run) => run),
  lag: fromOtherRow((position, _size, rows) => position - rows),
  nth_value: fromOtherRow((_position, size, nth) => (nth > 0 ? nth - 1 : size + nth)),
  fill_down: filling(1),
  fill_up: filling(-1),
  running_sum: runningSum,
};
