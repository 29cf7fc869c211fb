import { type Integer, isDecimal, isNumberCell } from '../../frame/expression/types.js';
import { vectorOf } from '../../frame/table/builder.js';
import { checkHeapForArray, watchHeap } from '../../frame/table/memory.js';
import { NumberVector, type Vector } from '../../frame/table/vector.js';
import type { Aggregator, SummaryInput } from './aggregate-types.js';
import { sumDecimals } from './decimals.js';
import { forEachGroup, type Groups, increment } from './grouping.js';
import { add } from './integers.js';

export function floatsOf(vector: Vector): Float64Array {
  if (vector instanceof NumberVector) return vector.values;
  return Float64Array.from({ length: vector.length }, (_, row) => Number(vector.get(row) ?? Number.NaN));
}

/** Neumaier's summation: its rounding errors do not grow with the number of rows. */
function sumFloats(values: Float64Array, { ids, count }: Groups): { sums: Float64Array; counts: Int32Array } {
  const sums = new Float64Array(count);
  const errors = new Float64Array(count);
  const counts = new Int32Array(count);
  for (let row = 0; row < ids.length; row++) {
    const value = values[row] ?? Number.NaN;
    if (Number.isNaN(value)) continue;
    const group = ids[row] ?? 0;
    const before = sums[group] ?? 0;
    const after = before + value;
    errors[group] =
      (errors[group] ?? 0) +
      (Math.abs(before) >= Math.abs(value) ? before - after + value : value - after + before);
    sums[group] = after;
    increment(counts, group);
  }
  return {
    sums: sums.map((sum, group) => (counts[group] ? sum + (errors[group] || 0) : Number.NaN)),
    counts,
  };
}

/** Undefined if a sum grows too large for a double to hold exactly. */
function sumSmallIntegers(values: Float64Array, { ids, count }: Groups): Float64Array | undefined {
  const sums = new Float64Array(count).fill(Number.NaN);
  for (let row = 0; row < values.length; row++) {
    const value = values[row] ?? Number.NaN;
    if (Number.isNaN(value)) continue;
    const group = ids[row] ?? 0;
    const sum = (sums[group] || 0) + value;
    if (Math.abs(sum) > Number.MAX_SAFE_INTEGER) return undefined;
    sums[group] = sum;
  }
  return sums;
}

function sum(input: SummaryInput): Vector {
  const { groups, values, type } = input;
  if (isDecimal(type)) return sumDecimals(input, type);
  if (type !== 'integer') return new NumberVector(sumFloats(floatsOf(values), groups).sums);
  const small = values instanceof NumberVector && sumSmallIntegers(values.values, groups);
  if (small) return new NumberVector(small);
  checkHeapForArray(groups.count);
  const sums = new Array<Integer | null>(groups.count).fill(null);
  for (let row = 0; row < values.length; row++) {
    const value = values.get(row);
    const group = groups.ids[row] ?? 0;
    watchHeap();
    if (isNumberCell(value)) sums[group] = add(sums[group] ?? 0, value);
  }
  return vectorOf('integer', sums);
}

/** The sum divided by the count less `lostDegrees`. */
function means(values: Float64Array, groups: Groups, lostDegrees = 0): Float64Array {
  const { sums, counts } = sumFloats(values, groups);
  return sums.map((total, group) =>
    (counts[group] ?? 0) > lostDegrees ? total / ((counts[group] ?? 0) - lostDegrees) : Number.NaN,
  );
}

/** Distances from the group's mean, in the rows where `partner` has a value too. */
function deviations(vector: Vector, partner: Vector, groups: Groups): Float64Array {
  const paired = floatsOf(vector).map((value, row) => (partner.get(row) === null ? Number.NaN : value));
  const centres = means(paired, groups);
  return paired.map((value, row) => value - (centres[groups.ids[row] ?? 0] ?? 0));
}

function meanProducts(a: Float64Array, b: Float64Array, groups: Groups, lostDegrees: number): Float64Array {
  return means(
    a.map((value, row) => value * (b[row] ?? 0)),
    groups,
    lostDegrees,
  );
}

function variance(lostDegrees: number): Aggregator {
  return ({ groups, values }) => {
    const x = deviations(values, values, groups);
    return new NumberVector(meanProducts(x, x, groups, lostDegrees));
  };
}

function covariance(lostDegrees: number): Aggregator {
  return ({ groups, values, second }) =>
    new NumberVector(
      meanProducts(
        deviations(values, second, groups),
        deviations(second, values, groups),
        groups,
        lostDegrees,
      ),
    );
}

function correlation({ groups, values, second }: SummaryInput): Vector {
  const [x, y] = [deviations(values, second, groups), deviations(second, values, groups)];
  const [xx, yy] = [meanProducts(x, x, groups, 0), meanProducts(y, y, groups, 0)];
  return new NumberVector(
    meanProducts(x, y, groups, 0).map((xy, group) => xy / Math.sqrt((xx[group] ?? 0) * (yy[group] ?? 0))),
  );
}

function ofPresentFloats(summarise: (floats: Float64Array, input: SummaryInput) => number): Aggregator {
  return (input) => {
    const results = new Float64Array(input.groups.count);
    forEachGroup(input.groups, (rows, group) => {
      const present = floatsOf(input.values.take(rows)).filter((value) => !Number.isNaN(value));
      results[group] = present.length === 0 ? Number.NaN : summarise(present, input);
    });
    return new NumberVector(results);
  };
}

function quantile(floats: Float64Array, { second }: SummaryInput): number {
  const position = (floats.length - 1) * Number(second.get(0));
  const [low = 0, high = low] = floats.sort().subarray(Math.floor(position), Math.ceil(position) + 1);
  return interpolate(low, high, position % 1);
}

export function interpolate(low: number, high: number, share: number): number {
  if (low === -Infinity) return low + high;
  return low === high ? low : low + (high - low) * share;
}

export const numberAggregators = {
  sum,
  product: ofPresentFloats((floats) => floats.reduce((a, b) => a * b)),
  mean: ({ groups, values }) => new NumberVector(means(floatsOf(values), groups)),
  variance: variance(1),
  population_variance: variance(0),
  quantile: ofPresentFloats(quantile),
  covariance: covariance(1),
  population_covariance: covariance(0),
  correlation,
} satisfies Record<string, Aggregator>;
