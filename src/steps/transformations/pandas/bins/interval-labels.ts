// The names that pandas gives to bins, such as (0, 18] and [0.5, 1.25).
import type { Cell } from '../../../../frame/expression/types.js';
import { pythonFloat } from '../../../../yaml/python-float.js';

export interface Intervals {
  /** Whether a bin holds its upper edge, and not its lower. */
  readonly right: boolean;
  readonly includeLowest: boolean;
  readonly precision: number;
  /** Whether Python would hold the edges as integers. */
  readonly areIntegers: boolean;
}

const MAX_PRECISION = 19;

export function intervalLabels(edges: readonly number[], intervals: Intervals): string[] {
  const { right, includeLowest } = intervals;
  const precision = precisionFor(edges, intervals.precision);
  const breaks = edges.map((edge) => (intervals.areIntegers ? edge : rounded(edge, precision)));
  const isLowered = right && includeLowest;
  if (isLowered) breaks[0] = (breaks[0] ?? 0) - Number(`1e-${precision}`);
  const texts = breaks.map(intervals.areIntegers && !(isLowered && precision > 0) ? String : pythonFloat);
  return texts
    .slice(1)
    .map((end, index) => (right ? `(${texts[index]}, ${end}]` : `[${texts[index]}, ${end})`));
}

export function isIntervalLabel(label: Cell): boolean {
  return typeof label === 'string' && /^[([][-+.\deinf]+, [-+.\deinf]+[)\]]$/.test(label);
}

/** The least at which the edges differ. */
function precisionFor(edges: readonly number[], least: number): number {
  for (let precision = least; precision <= MAX_PRECISION; precision++)
    if (new Set(edges.map((edge) => rounded(edge, precision))).size === edges.length) return precision;
  return least;
}

/** Below 1, the precision counts significant digits. The arithmetic is NumPy's, where a half goes to the even neighbour. */
function rounded(edge: number, precision: number): number {
  if (!Number.isFinite(edge) || edge === 0) return edge;
  const size = Math.abs(edge);
  const factor = Number(`1e${size < 1 ? precision - 1 - Math.floor(Math.log10(size)) : precision}`);
  const scaled = size * factor;
  const whole = scaled % 1 === 0.5 ? 2 * Math.round(scaled / 2) : Math.round(scaled);
  return (Math.sign(edge) * whole) / factor;
}
