import { jsonText } from '../../frame/expression/cast.js';
import { compareCells } from '../../frame/expression/order.js';
import type { Typed } from '../../frame/expression/tree.js';
import { type Cell, isDecimal, isNested } from '../../frame/expression/types.js';
import { decimalOrder } from './decimals.js';
import { always, constantAt, type ScalarFactory } from './scalar.js';

const comparesByContent = (first?: Typed): boolean =>
  !first || isNested(first.type) || first.type === 'unknown';

/** Undefined where JavaScript's own operators will do. */
function orderOf(args: readonly Typed[]): ((a: Cell, b: Cell) => number) | undefined {
  if (args.some(({ type }) => isDecimal(type))) return decimalOrder(args);
  return args[0]?.type === 'string' ? compareCells : undefined;
}

function equality(expected: boolean): ScalarFactory {
  return (args) => {
    if (comparesByContent(args[0])) return (a: Cell, b: Cell) => (jsonText(a) === jsonText(b)) === expected;
    // Beyond 2^53, an integer and the decimal that equals it are different cells.
    const order = args[0]?.type === args[1]?.type ? undefined : orderOf(args);
    return order
      ? (a: Cell, b: Cell) => (order(a, b) === 0) === expected
      : (a: Cell, b: Cell) => (a === b) === expected;
  };
}

function ordering(holds: (a: number, b: number) => boolean): ScalarFactory {
  return (args) => {
    const order = orderOf(args);
    return order ? (a: Cell, b: Cell) => holds(order(a, b), 0) : holds;
  };
}

function extreme(sign: 1 | -1): ScalarFactory {
  return (args) => {
    const order = orderOf(args) ?? compareCells;
    return (...cells: Cell[]) => cells.reduce((best, cell) => (sign * order(cell, best) > 0 ? cell : best));
  };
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
  index_in: (args: readonly Typed[]) => {
    const indices = new Map<Cell, number>();
    for (let at = args.length - 1; at > 0; at--) indices.set(constantAt(args, at), at - 1);
    return (cell: Cell) => indices.get(cell) ?? null;
  },
  not: always((value: boolean) => !value),
  is_missing: always((cell: Cell) => cell === null),
};
