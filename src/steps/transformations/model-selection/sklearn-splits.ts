// Which rows scikit-learn's splitters choose. Each draws from the generator in the same order as they do.
import type { NumpyRandom } from '../numpy-random.js';
import { sum } from '../split/id-assignment.js';

export interface Sides<Side> {
  readonly train: Side;
  readonly test: Side;
}

/** The positions of the rows of each class or group, ascending. */
type Members = readonly (readonly number[])[];

function positions(count: number): number[] {
  return Array.from({ length: count }, (_, row) => row);
}

export function plainSplit(
  count: number,
  sizes: Sides<number>,
  random?: NumpyRandom,
): Sides<readonly number[]> {
  const { train, test } = sizes;
  const rows = shuffled(positions(count), random);
  return random
    ? { test: rows.slice(0, test), train: rows.slice(test, test + train) }
    : { train: rows.slice(0, train), test: rows.slice(train, train + test) };
}

/** The sizes count groups. Rows keep their order. */
export function groupSplit(
  groups: Members,
  sizes: Sides<number>,
  random: NumpyRandom,
): Sides<readonly number[]> {
  const { train, test } = plainSplit(groups.length, sizes, random);
  const rowsOf = (side: readonly number[]) =>
    side.flatMap((group) => groups[group] ?? []).sort((a, b) => a - b);
  return { train: rowsOf(train), test: rowsOf(test) };
}

export function stratifiedSplit(
  classes: Members,
  sizes: Sides<number>,
  random: NumpyRandom,
): Sides<readonly number[]> {
  const counts = classes.map(({ length }) => length);
  const inTrain = apportion(counts, sizes.train, random);
  const left = counts.map((count, index) => count - (inTrain[index] ?? 0));
  const inTest = apportion(left, sizes.test, random);
  const drawn = classes.map((rows) => shuffled(rows, random));
  const train = drawn.flatMap((rows, index) => rows.slice(0, inTrain[index]));
  const test = drawn.flatMap((rows, index) => rows.slice(inTrain[index]).slice(0, inTest[index]));
  return { train: shuffled(train, random), test: shuffled(test, random) };
}

/** Each class's share, rounded down. The largest remainders get one more, and ties are drawn. */
function apportion(counts: readonly number[], draws: number, random: NumpyRandom): number[] {
  const total = sum(counts);
  const shares = counts.map((count) => (count / total) * draws);
  const quotas = shares.map(Math.floor);
  const byRemainder = new Map<number, number[]>();
  for (const [index, share] of shares.entries()) {
    const tied = byRemainder.get(share % 1) ?? [];
    byRemainder.set(share % 1, tied);
    tied.push(index);
  }
  let lacking = draws - sum(quotas);
  for (const [, tied] of [...byRemainder].sort(([a], [b]) => b - a)) {
    if (lacking <= 0) break;
    for (const index of shuffled(tied, random).slice(0, lacking)) quotas[index] = (quotas[index] ?? 0) + 1;
    lacking -= tied.length;
  }
  return quotas;
}

/** The fold of each row, or of each group when they are shuffled. The first folds take what is left over. */
export function plainFolds(count: number, folds: number, random?: NumpyRandom): number[] {
  const size = Math.floor(count / folds);
  const inLarger = (count % folds) * (size + 1);
  const result = new Array<number>(count).fill(0);
  for (const [nth, row] of shuffled(positions(count), random).entries())
    result[row] = Math.floor(nth < inLarger ? nth / (size + 1) : (nth - (count % folds)) / size);
  return result;
}

/** Classes take turns in the order of their first rows, and deal their rows round the folds. */
export function stratifiedFolds(classes: Members, folds: number, random?: NumpyRandom): number[] {
  const result = perRow(classes);
  let dealt = 0;
  for (const rows of classes.toSorted(([a = 0], [b = 0]) => a - b)) {
    const own = rows.map(() => dealt++ % folds).sort((a, b) => a - b);
    for (const [nth, fold] of shuffled(own, random).entries()) result[rows[nth] ?? 0] = fold;
  }
  return result;
}

export function groupFolds(groups: Members, folds: number, random?: NumpyRandom): number[] {
  const ofGroup = random ? plainFolds(groups.length, folds, random) : balancedFolds(groups, folds);
  const result = perRow(groups);
  for (const [group, rows] of groups.entries()) for (const row of rows) result[row] = ofGroup[group] ?? 0;
  return result;
}

/** The largest group goes first, to the lightest fold. Of equal groups the last goes first. */
function balancedFolds(groups: Members, folds: number): number[] {
  const sizeOf = (group: number): number => groups[group]?.length ?? 0;
  const weights = new Array<number>(folds).fill(0);
  const result = groups.map(() => 0);
  for (const group of positions(groups.length).sort((a, b) => sizeOf(b) - sizeOf(a) || b - a)) {
    const least = weights.reduce((a, b) => Math.min(a, b));
    const lightest = weights.indexOf(least);
    weights[lightest] = least + sizeOf(group);
    result[group] = lightest;
  }
  return result;
}

function shuffled(values: readonly number[], random: NumpyRandom | undefined): readonly number[] {
  return random ? Array.from(random.permutation(values.length), (index) => values[index] ?? 0) : values;
}

function perRow(members: Members): number[] {
  return new Array<number>(sum(members.map(({ length }) => length))).fill(0);
}
