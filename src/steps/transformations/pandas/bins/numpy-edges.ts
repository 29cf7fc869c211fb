// Edges that come from the data. They follow NumPy's arithmetic to the last bit, since a value often lies on one.
import { runError } from '../../../../errors.js';
import { column, isIn, isPresent, summary } from '../../../../frame/expression/tree.js';
import { type Frame, position } from '../../../../frame/frame.js';
import { cellsOf } from '../../../../frame/table/vector.js';
import { numbersIn } from '../../column-transformer/transformer-class.js';

/** No edges for a column with no values. The range is widened a little, so that it holds both ends. */
export async function equalWidths(
  frame: Frame,
  name: string,
  bins: number,
  right: boolean,
): Promise<number[]> {
  const { count, min, max } = await rangeOf(frame, name);
  if (count === 0) return [];
  if (min === max) {
    const margin = 0.001 * (Math.abs(min) || 1);
    return linspace(min - margin, max + margin, bins);
  }
  const margin = (max - min) * 0.001;
  return right
    ? linspace(min, max, bins).with(0, min - margin)
    : linspace(min, max, bins).with(-1, max + margin);
}

/** pandas moves a share that no float holds upwards. */
export function equalShares(bins: number): number[] {
  return linspace(0, 1, bins).map((share, index) => (share * bins === index ? share : nextUp(share)));
}

/** The engines' own quantiles may differ from NumPy's in the last bit, so they only find the neighbours. */
export async function quantiles(frame: Frame, name: string, shares: readonly number[]): Promise<number[]> {
  const { count } = await rangeOf(frame, name);
  if (count === 0) return [];
  const places = shares.map((share) => (count - 1) * share);
  const neighbours = await frame
    .groupBy([])
    .select([['value', numbersIn(name)]])
    .filter(isPresent(column('value')))
    .sort([{ by: column('value') }])
    .derive([['rank', position]])
    .filter(isIn(column('rank'), [...new Set(places.flatMap((at) => [Math.floor(at), Math.ceil(at)]))]))
    .collect();
  const [values = [], ranks = []] = neighbours.columns.map(({ vector }) => cellsOf(vector).map(Number));
  const valueAt = (rank: number): number => values[ranks.indexOf(rank)] ?? Number.NaN;
  return places.map((place) => {
    const [low, high, weight] = [valueAt(Math.floor(place)), valueAt(Math.ceil(place)), place % 1];
    return weight < 0.5 ? low + (high - low) * weight : high - (high - low) * (1 - weight);
  });
}

async function rangeOf(frame: Frame, name: string) {
  const value = numbersIn(name);
  const figures = [summary('count_present', value), summary('min', value), summary('max', value)];
  const [count = 0, min = 0, max = 0] = (await frame.summarise(figures)).map(Number);
  if (Number.isFinite(max - min)) return { count, min, max };
  throw runError(`column "${name}" of table "${frame.key}" holds an infinite number, so it gives no edges`, {
    hint: 'remove such values first, with a clip, replace or filter step, or list the edges in a cut step',
    at: ['column'],
  });
}

function linspace(start: number, stop: number, steps: number): number[] {
  const step = (stop - start) / steps;
  return Array.from({ length: steps + 1 }, (_, index) => (index === steps ? stop : index * step + start));
}

function nextUp(positive: number): number {
  const bits = new DataView(new ArrayBuffer(8));
  bits.setFloat64(0, positive);
  bits.setBigUint64(0, bits.getBigUint64(0) + 1n);
  return bits.getFloat64(0);
}
