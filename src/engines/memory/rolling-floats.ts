// Sums over frames of floats. sql/rolling.ts takes the same steps, so that the results agree to the last bit.
import {
  addInHalves,
  type Half,
  MAX_TWO_PASS_ROWS,
  mergeHalves,
  type RowFrame,
  rowsIn,
} from '../../frame/expression/row-frame.js';

/** For each row, where its frame starts, and the row after its end. */
export interface Ranges {
  readonly frame: RowFrame;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** The totals of a frame are a few numbers, which lie side by side in one array. They are 0 where it has no value. */
interface Totals {
  readonly width: number;
  ofValue(value: number, into: Float64Array, at: number): void;
  /** From the totals at `a[i]` and the later ones at `b[j]`. */
  merge(a: Float64Array, i: number, b: Float64Array, j: number, into: Float64Array, at: number): void;
}

const SUM: Totals = {
  width: 1,
  ofValue: (value, into, at) => (into[at] = value + 0),
  merge: (a, i, b, j, into, at) => (into[at] = (a[i] ?? 0) + (b[j] ?? 0)),
};

/** Chan's method. The mean is counted from the first value, so that large values that are close lose no digits. */
const [SQUARES, COUNT, FIRST, MEAN] = [0, 1, 2, 3];
const MOMENTS: Totals = {
  width: 4,
  ofValue(value, into, at) {
    into[at + COUNT] = 1;
    into[at + FIRST] = value;
  },
  merge(a, i, b, j, into, at) {
    const [m, n] = [a[i + COUNT] ?? 0, b[j + COUNT] ?? 0];
    if (m === 0 || n === 0) {
      for (let k = 0; k < MOMENTS.width; k++) into[at + k] = (m === 0 ? b[j + k] : a[i + k]) ?? 0;
      return;
    }
    const gap = (b[j + FIRST] ?? 0) - (a[i + FIRST] ?? 0) + ((b[j + MEAN] ?? 0) - (a[i + MEAN] ?? 0));
    into[at + SQUARES] = (a[i + SQUARES] ?? 0) + (b[j + SQUARES] ?? 0) + (gap * gap * m * n) / (m + n);
    into[at + COUNT] = m + n;
    into[at + FIRST] = a[i + FIRST] ?? 0;
    into[at + MEAN] = (a[i + MEAN] ?? 0) + (gap * n) / (m + n);
  },
};

/** The working arrays hold about so many rows at a time. */
const SLICE_ROWS = 1 << 15;

/** The first of each frame's totals. */
function firstTotals(totals: Totals, values: Float64Array, ranges: Ranges): Float64Array {
  const results = new Float64Array(values.length);
  const sliceRows = Math.max(SLICE_ROWS, 4 * rowsIn(ranges.frame));
  for (let start = 0; start < values.length; start += sliceRows) {
    const end = Math.min(values.length, start + sliceRows);
    const [from = 0, to = 0] = [ranges.starts[start], ranges.ends[end - 1]];
    const slice = totalsBetween(from, to, totals, values, ranges);
    for (let row = start; row < end; row++) results[row] = slice[(row - from) * totals.width] ?? 0;
  }
  return results;
}

/** As if there were no other rows. After theirs come the totals of no rows. */
function totalsBetween(
  from: number,
  to: number,
  { width, ofValue, merge }: Totals,
  values: Float64Array,
  { frame, starts, ends }: Ranges,
): Float64Array {
  const none = (to - from) * width;
  const placeOf = (row: number, { offset }: Half<Float64Array>): number =>
    row + offset >= Math.max(from, starts[row] ?? 0) && row + offset < Math.min(to, ends[row] ?? 0)
      ? (row + offset - from) * width
      : none;
  const ofOneRow = new Float64Array(none + width);
  values.subarray(from, to).forEach((value, index) => {
    if (!Number.isNaN(value)) ofValue(value, ofOneRow, index * width);
  });
  return mergeHalves(frame, to - from, ofOneRow, (level) =>
    level.map(([a, b]) => {
      const merged = new Float64Array(none + width);
      for (let row = from; row < to; row++)
        merge(a.totals, placeOf(row, a), b.totals, placeOf(row, b), merged, (row - from) * width);
      return merged;
    }),
  );
}

export function sumsOfFloats(values: Float64Array, ranges: Ranges): Float64Array {
  return firstTotals(SUM, values, ranges);
}

export function squaresOfFloats(values: Float64Array, means: Float64Array, ranges: Ranges): Float64Array {
  const { frame, starts, ends } = ranges;
  if (rowsIn(frame) > MAX_TWO_PASS_ROWS) return firstTotals(MOMENTS, values, ranges);
  return means.map((mean, row) => {
    const [start = 0, end = 0] = [starts[row], ends[row]];
    const squareAt = (offset: number): number => {
      const deviation = row + offset >= start && row + offset < end ? (values[row + offset] ?? 0) - mean : 0;
      return deviation * deviation || 0;
    };
    return addInHalves(frame, squareAt, (a, b) => a + b);
  });
}
