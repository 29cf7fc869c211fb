// Which positions in a sorted list of ids go left. The ids stay in the engine: only their count is needed.
import { NumpyRandom } from '../numpy-random.js';
import { NumberSet } from './number-set.js';

export interface Assignment {
  readonly size: number;
  readonly seed: number;
}

/** The ids are sorted by class. One generator shuffles each class in turn, and its first ids go left. */
export function leftPositions(classSizes: readonly number[], { size, seed }: Assignment): NumberSet {
  const random = new NumpyRandom(seed);
  const quotas = quotasFor(classSizes, size);
  const left = new NumberSet(sum(classSizes));
  let start = 0;
  for (const [index, count] of classSizes.entries()) {
    const order = random.permutation(count);
    const quota = quotas[index] ?? 0;
    for (let nth = 0; nth < quota; nth++) left.add(start + (order[nth] ?? 0));
    start += count;
  }
  return left;
}

/** `int(size × n)` in all. Each class's share is rounded down, and those with the largest remainders get one more. */
function quotasFor(classSizes: readonly number[], size: number): number[] {
  const shares = classSizes.map((count) => size * count);
  const unassigned = Math.trunc(size * sum(classSizes)) - sum(shares.map(Math.trunc));
  const byRemainder = shares
    .map((share, index) => ({ remainder: share % 1, index }))
    .sort((a, b) => b.remainder - a.remainder);
  const roundedUp = new Set(byRemainder.slice(0, Math.max(0, unassigned)).map(({ index }) => index));
  return shares.map((share, index) => Math.trunc(share) + Number(roundedUp.has(index)));
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((a, b) => a + b, 0);
}
