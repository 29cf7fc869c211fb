// The frame of a rolling function, and the order in which every engine adds up its floats.

/** A row, with so many rows of its group before and after it. Either number may be Infinity. */
export interface RowFrame {
  readonly preceding: number;
  readonly following: number;
}

export const WHOLE_GROUP: RowFrame = { preceding: Infinity, following: Infinity };

/** A longer side of a frame counts as Infinity: a database's offsets may have only 32 bits. */
export const MAX_REACH = 2 ** 31 - 1;

export function rowsIn({ preceding, following }: RowFrame): number {
  return preceding + 1 + following;
}

/**
 * Up to so many rows, a variance takes a second pass over the frame. Longer frames merge the variances of their halves,
 * which is quicker but rounds differently: a lower limit would change the last digits of users' outputs.
 */
export const MAX_TWO_PASS_ROWS = 400;

/** The first and last row, counted from the current one. */
type Span = readonly [first: number, last: number];

/** The `totals` of the row that is `offset` rows later. */
export interface Half<Totals> {
  readonly totals: Totals;
  readonly offset: number;
}

/**
 * Pairwise summation of every row's frame at once. A frame's totals are merged from those of its halves, which are
 * the totals of shorter frames around nearby rows. Each level of halving has only a few such frames, so a frame of 365
 * rows takes nine calls of `merge`. Nothing is ever subtracted, so a value leaves no trace outside its own frames.
 */
export function mergeHalves<Totals>(
  { preceding, following }: RowFrame,
  rowCount: number,
  ofOneRow: Totals,
  merge: (level: (readonly [Half<Totals>, Half<Totals>])[]) => Totals[],
): Totals {
  // With a power of two, more rows only add empty halves, which change no result.
  const reach = 2 ** Math.ceil(Math.log2(Math.max(2, rowCount))) - 1;

  function totalsOf(spans: readonly Span[]): (span: Span) => Totals {
    const longer = new Map(spans.filter(([first, last]) => first < last).map((span) => [String(span), span]));
    if (longer.size === 0) return () => ofOneRow;
    const halves = [...longer.values()].map((span) => halvesOf(span, reach));
    const shorter = totalsOf(halves.flat().map(aroundItsNearestRow));
    const half = (span: Span) => ({ totals: shorter(aroundItsNearestRow(span)), offset: nearestRow(span) });
    const merged = merge(halves.map(([earlier, later]) => [half(earlier), half(later)]));
    return (span) => merged[[...longer.keys()].indexOf(String(span))] ?? ofOneRow;
  }

  const whole: Span = [-preceding, following];
  return totalsOf([whole])(whole);
}

function halvesOf([first, last]: Span, reach: number): [Span, Span] {
  const split = (from: number, middle: number, to: number): [Span, Span] => [
    [from, middle - 1],
    [middle, to],
  ];
  if (first === -Infinity && last > 0) return split(first, 1, last);
  if (last === Infinity && first < 0) return split(first, 0, last);
  const [from, to] = [first === -Infinity ? -reach : first, last === Infinity ? reach : last];
  return split(from, from + Math.floor((to - from + 1) / 2), to);
}

/** If the group lacks this row, it lacks the whole span. */
function nearestRow([first, last]: Span): number {
  return Math.max(first, Math.min(0, last));
}

function aroundItsNearestRow(span: Span): Span {
  return [span[0] - nearestRow(span), span[1] - nearestRow(span)];
}

/** Adds up a term for each offset in a bounded frame, in the order of `mergeHalves`. */
export function addInHalves<Term>(
  { preceding, following }: RowFrame,
  termAt: (offset: number) => Term,
  add: (earlier: Term, later: Term) => Term,
): Term {
  function sum(first: number, count: number): Term {
    if (count === 1) return termAt(first);
    const half = count >> 1;
    return add(sum(first, half), sum(first + half, count - half));
  }
  return sum(-preceding, preceding + 1 + following);
}
