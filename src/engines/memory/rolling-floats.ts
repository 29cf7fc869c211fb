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
    const slice = totalsOf(totals, values.subarray(from, to), {
      frame: ranges.frame,
      starts: ranges.starts.slice(from, to).map((row) => Math.max(from, row) - from),
      ends: ranges.ends.slice(from, to).map((row) => Math.min(to, row) - from),
    });
    for (let row = start; row < end; row++) results[row] = slice[(row - from) * totals.width] ?? 0;
  }
  return results;
}

/** After the totals of each row's frame come those of no rows. */
function totalsOf(totals: Totals, values: Float64Array, ranges: Ranges): Float64Array {
  const ofOneRow = new Float64Array((values.length + 1) * totals.width);
  values.forEach((value, row) => {
    if (!Number.isNaN(value)) totals.ofValue(value, ofOneRow, row * totals.width);
  });
  return mergeHalves<Float64Array>(ranges.frame, values.length, ofOneRow, (level) =>
    level.map(([a, b]) => merged(totals, a, b, ranges)),
  );
}

function merged(
  { width, merge }: Totals,
  { totals: a, offset: offsetA }: Half<Float64Array>,
  { totals: b, offset: offsetB }: Half<Float64Array>,
  { starts, ends }: Ranges,
): Float64Array {
  // The earlier offset is never above 0, nor the later one below it.
  const results = new Float64Array(a.length);
  const none = starts.length;
  for (let row = 0; row < none; row++) {
    const rowA = row + offsetA >= (starts[row] ?? 0) ? row + offsetA : none;
    const rowB = row + offsetB < (ends[row] ?? 0) ? row + offsetB : none;
    merge(a, rowA * width, b, rowB * width, results, row * width);
  }
  return results;
}

export function sumsOfFloats(values: Float64Array, ranges: Ranges): Float64Array {
  return firstTotals(SUM, values, ranges);
}

export function squaresOfFloats(values: Float64Array, means: Float64Array, ranges: Ranges): Float64Array {
  const { frame, starts, ends } = ranges;
  if (rowsIn(frame) > MAX_TWO_PASS_ROWS) return firstTotals(MOMENTS, values, ranges);
  // The order of the additions is the same for every row: each adds a later term to an earlier one.
  const [earlier, later]: [number[], number[]] = [[], []];
  addInHalves(
    frame,
    (offset) => offset + frame.preceding,
    (a, b) => {
      earlier.push(a);
      later.push(b);
      return a;
    },
  );
  const terms = new Float64Array(rowsIn(frame));
  return means.map((mean, row) => {
    terms.fill(0);
    for (let other = starts[row] ?? 0; other < (ends[row] ?? 0); other++) {
      const deviation = (values[other] ?? 0) - mean;
      terms[other - row + frame.preceding] = deviation * deviation || 0;
    }
    for (let step = 0; step < earlier.length; step++) {
      const into = earlier[step] ?? 0;
      terms[into] = (terms[into] ?? 0) + (terms[later[step] ?? 0] ?? 0);
    }
    return terms[0] ?? 0;
  });
}
