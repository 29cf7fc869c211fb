// Which places of a sorted list of ids go left. The ids themselves stay in the engine: only their number is needed.
import { SeededRandom } from '../numpy-random.js';
import { NumberSet } from './number-set.js';

export interface Odds {
  readonly size: number;
  readonly seed: number;
}

/** The ids come class after class. Each class is shuffled in turn by one generator, and its first ids win. */
export function winningPlaces(classSizes: readonly number[], { size, seed }: Odds): NumberSet {
  const random = new SeededRandom(seed);
  const quotas = quotasFor(classSizes, size);
  const winners = new NumberSet(sum(classSizes));
  let start = 0;
  for (const [index, count] of classSizes.entries()) {
    const order = random.permutation(count);
    const quota = quotas[index] ?? 0;
    for (let nth = 0; nth < quota; nth++) winners.add(start + (order[nth] ?? 0));
    start += count;
  }
  return winners;
}

/** `int(size × n)` in all. Each class has its share rounded down, and those that lost most by it have one more. */
function quotasFor(classSizes: readonly number[], size: number): number[] {
  const shares = classSizes.map((count) => size * count);
  const spare = Math.trunc(size * sum(classSizes)) - sum(shares.map(Math.trunc));
  const byLoss = shares.map((share, index) => ({ loss: share % 1, index })).sort((a, b) => b.loss - a.loss);
  const favoured = new Set(byLoss.slice(0, Math.max(0, spare)).map(({ index }) => index));
  return shares.map((share, index) => Math.trunc(share) + Number(favoured.has(index)));
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((a, b) => a + b, 0);
}
