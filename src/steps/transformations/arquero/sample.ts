import { runError } from '../../../errors.js';
import { parseExpression } from '../../../frame/expression/syntax/parse.js';
import { call, type Expression, isPresent, literal, summary } from '../../../frame/expression/tree.js';
import { type Frame, position, scratchName } from '../../../frame/frame.js';
import { cellsOf, rowRange } from '../../../frame/table/vector.js';
import {
  either,
  flag,
  integer,
  number,
  object,
  optional,
  required,
  text,
  type ValueOf,
} from '../../../yaml/option.js';
import { columnReference } from '../../selection.js';
import { takeRows } from '../by-position.js';
import { MAX_SEED, NumpyRandom } from '../numpy-random.js';
import { eachTableWithRows } from '../transformation.js';
import { parseKey } from './values.js';
import { declareVerb } from './verb.js';

const ORDER = scratchName('order');

const SIZE_HINT = 'write size: 100 for a number of rows, or size: {frac: 0.1} for a share';
const sizeOption = either(
  integer({ minimum: 0 }),
  object({ frac: required(number({ minimum: 0 }), 'The share of the rows, such as 0.1.') }),
  text,
);

/** The rows of one group that can be drawn. */
interface Pool {
  readonly size: number;
  readonly rows: ArrayLike<number>;
  readonly weights: readonly number[];
}

export const sample = declareVerb({
  id: 'sample',
  summary: 'Draws rows at random from each group, the same ones on every run.',
  parameters: ['size', 'options'],
  options: {
    size: required(sizeOption, 'A number of rows, {frac: SHARE}, or an aggregate expression.'),
    replace: optional(flag, 'Lets a row be drawn more than once.'),
    shuffle: optional(flag, 'Set it to false to keep the order of the table.'),
    weight: optional(columnReference, 'A column or an expression. A row with no weight is never drawn.'),
    seed: optional(
      integer({ minimum: 0, maximum: MAX_SEED }),
      'Another seed gives other rows. By default 42.',
    ),
  },
  advice: { size: SIZE_HINT, n: SIZE_HINT, frac: SIZE_HINT, random_state: 'write "seed"' },
  example: { size: 2, seed: 7 },
  prepare({ replace = false, shuffle = true, seed = 42, ...options }) {
    const size = call('trunc', parseSize(options.size));
    const weightOf = options.weight === undefined ? undefined : parseKey(options.weight);
    const weight = (frame: Frame): Expression => call('divide', weightOf?.(frame) ?? 1, 1);
    return eachTableWithRows(
      async (frame) => {
        const random = new NumpyRandom(seed);
        const isOnePool = !weightOf && frame.groups.length === 0;
        const pools = isOnePool ? [await wholeTable(frame, size)] : await poolsOf(frame, size, weight(frame));
        const draw = weightOf ? drawByWeight : drawEvenly;
        const rows = pools.flatMap((pool) => (pool.rows.length > 0 ? draw(pool, replace, random) : []));
        if (!shuffle) rows.sort((a, b) => a - b);
        return takeRows(
          frame,
          shuffle && pools.length > 1 ? pick(rows, random.permutation(rows.length)) : rows,
        );
      },
      // The filter is never run. It marks the columns of "size" and "weight" as read, so that they are loaded.
      (frame) => {
        frame.aggregate([[ORDER, size]]);
        return frame.filter(isPresent(call('add', call('add', size, summary('count')), weight(frame))));
      },
    );
  },
});

function parseSize(size: ValueOf<typeof sizeOption>): Expression {
  if (typeof size === 'object') return call('round', call('multiply', size.frac, summary('count')));
  return typeof size === 'string' ? parseExpression(size) : literal(size);
}

/** Needs no row to leave the engine. */
async function wholeTable(frame: Frame, size: Expression): Promise<Pool> {
  const [count, wanted] = (await frame.summarise([summary('count'), size])).map(Number);
  return { size: Math.max(0, wanted ?? 0), rows: rowRange(0, count ?? 0), weights: [] };
}

async function poolsOf(frame: Frame, size: Expression, weight: Expression): Promise<Pool[]> {
  const inputs = frame.select([
    ['group', summary('min', position)],
    ['size', size],
    ['weight', weight],
  ]);
  const [groups = [], sizes = [], weights = []] = (await inputs.collect()).columns.map(({ vector }) =>
    cellsOf(vector),
  );
  const pools = new Map<unknown, Pool & { rows: number[]; weights: number[] }>();
  for (const [row, group] of groups.entries()) {
    const pool = pools.get(group) ?? { size: Math.max(0, Number(sizes[row])), rows: [], weights: [] };
    pools.set(group, pool);
    const own = Number(weights[row]);
    if (own < 0 || own === Infinity)
      throw runError(`row ${row + 1} has a weight that is negative or infinite`);
    if (own === 0) continue;
    pool.rows.push(row);
    pool.weights.push(own);
  }
  return [...pools.values()];
}

function pick(rows: ArrayLike<number>, indices: ArrayLike<number>): number[] {
  return Array.from(indices, (index) => rows[index] ?? 0);
}

/** As pandas' `sample` draws with the same `random_state`. */
function drawEvenly({ rows, size }: Pool, replace: boolean, random: NumpyRandom): number[] {
  if (!replace) return pick(rows, random.permutation(rows.length).subarray(0, size));
  return pick(
    rows,
    Array.from({ length: size }, () => random.upTo(rows.length - 1)),
  );
}

function drawByWeight({ rows, weights, size }: Pool, replace: boolean, random: NumpyRandom): number[] {
  if (!replace) {
    // Efraimidis–Spirakis: each row gets an exponential score with its weight as the rate, and the smallest are drawn.
    const scores = weights.map((weight) => -Math.log(1 - random.fraction()) / weight);
    return pick(rows, [...scores.keys()].sort((a, b) => (scores[a] ?? 0) - (scores[b] ?? 0)).slice(0, size));
  }
  let total = 0;
  const totals = weights.map((weight) => {
    total += weight;
    return total;
  });
  return pick(
    rows,
    Array.from({ length: size }, () => firstAbove(totals, random.fraction() * total)),
  );
}

function firstAbove(ascending: readonly number[], value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ascending[middle] ?? 0) > value) high = middle;
    else low = middle + 1;
  }
  return low;
}
