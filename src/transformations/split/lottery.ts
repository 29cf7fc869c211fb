// Which places of a sorted list of ids go left. The ids themselves stay in the engine: only their number is needed.
import { call, column, type Expression } from '../../expression/tree.js';
import { type Frame, position, scratchName } from '../../frame/frame.js';
import { tableOf } from '../../table/table.js';
import { NumberVector } from '../../table/vector.js';
import { SeededRandom } from '../random.js';
import { LEFT } from './method.js';

const WORD = scratchName('word');
const WORD_BITS = 32;

/** Marks the rows that go left. They come class after class, with as many rows in each as `classSizes` says. */
export function drawLots(rows: Frame, classSizes: readonly number[], size: number, seed: number): Frame {
  const words = Float64Array.from(winners(classSizes, size, seed));
  const lots = rows.from(tableOf([{ name: WORD, type: 'integer', vector: new NumberVector(words) }]));
  const place = scratchName('place');
  return rows
    .derive([[place, position]])
    .join(lots, { type: 'left', on: [[call('quotient', column(place), WORD_BITS), position]] })
    .derive([[LEFT, isSet(column(WORD), call('remainder', column(place), WORD_BITS))]]);
}

/** One bit for each place. Each class is shuffled in turn by one generator, and its first ids win. */
function winners(classSizes: readonly number[], size: number, seed: number): Uint32Array {
  const random = new SeededRandom(seed);
  const quotas = quotasFor(classSizes, size);
  const bits = new Uint32Array(Math.ceil(sum(classSizes) / WORD_BITS));
  let start = 0;
  for (const [index, count] of classSizes.entries()) {
    const order = random.permutation(count);
    const quota = quotas[index] ?? 0;
    for (let nth = 0; nth < quota; nth++) {
      const place = start + (order[nth] ?? 0);
      bits[place >>> 5] = (bits[place >>> 5] ?? 0) | (1 << (place & 31));
    }
    start += count;
  }
  return bits;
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

function isSet(word: Expression, bit: Expression): Expression {
  return call('equal', call('remainder', call('trunc', call('divide', word, call('power', 2, bit))), 2), 1);
}
