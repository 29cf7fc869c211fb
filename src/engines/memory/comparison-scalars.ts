import { jsonText } from '../../frame/expression/cast.js';
import { compareCells } from '../../frame/expression/order.js';
import type { Typed } from '../../frame/expression/tree.js';
import { type Cell, isNested } from '../../frame/expression/types.js';
import { always, constantAt, type ScalarFactory } from './scalar.js';

const comparesByContent = (first?: Typed): boolean =>
  !first || isNested(first.type) || first.type === 'unknown';

function equality(expected: boolean): ScalarFactory {
  return ([first]) =>
    comparesByContent(first)
      ? (a: Cell, b: Cell) => (jsonText(a) === jsonText(b)) === expected
      : (a: Cell, b: Cell) => (a === b) === expected;
}

function ordering(holds: (a: number, b: number) => boolean): ScalarFactory {
  return ([first]) => (first?.type === 'string' ? (a: Cell, b: Cell) => holds(compareCells(a, b), 0) : holds);
}

function extreme(sign: 1 | -1): ScalarFactory {
  return always((...cells: Cell[]) =>
    cells.reduce((best, cell) => (sign * compareCells(cell, best) > 0 ? cell : best)),
  );
}

export const comparisonScalars = {
  equal: equality(true),
  not_equal: equality(false),
  less: ordering((a, b) => a < b),
  less_or_equal: ordering((a, b) => a <= b),
  greater: ordering((a, b) => a > b),
  greater_or_equal: ordering((a, b) => a >= b),
  least: extreme(-1),
  greatest: extreme(1),
  is_in: (args: readonly Typed[]) => {
    const members = new Set(args.slice(1).map((_, index) => constantAt(args, index + 1)));
    return (cell: Cell) => members.has(cell);
  },
  not: always((value: boolean) => !value),
  is_missing: always((cell: Cell) => cell === null),
};
