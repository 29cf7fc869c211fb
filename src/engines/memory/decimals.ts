// Exact arithmetic on decimals, by way of their scaled integers.

import { type Decimal, fromUnits, scaledText, unitsOf } from '../../frame/expression/decimal.js';
import { namedType } from '../../frame/expression/decimal-calls.js';
import { compareCells } from '../../frame/expression/order.js';
import { TooManyDigits } from '../../frame/expression/too-many-digits.js';
import type { Typed } from '../../frame/expression/tree.js';
import {
  type Cell,
  type DecimalType,
  digitsOf,
  type Integer,
  toInteger,
} from '../../frame/expression/types.js';
import { vectorOf } from '../../frame/table/builder.js';
import { checkHeapForArray, watchHeap } from '../../frame/table/memory.js';
import type { Vector } from '../../frame/table/vector.js';
import type { SummaryInput } from './aggregate-types.js';
import { always, constantAt, type ScalarFactory } from './scalar.js';

/** Of any size: only the result has to fit its type. */
type Operation = (a: Integer, b: Integer) => Integer;

function unbounded(
  small: (a: number, b: number) => number,
  large: (a: bigint, b: bigint) => bigint,
): Operation {
  return (a, b) => {
    const result = typeof a === 'number' && typeof b === 'number' ? small(a, b) : Number.NaN;
    return Number.isSafeInteger(result) ? result || 0 : toInteger(large(BigInt(a), BigInt(b)));
  };
}

export const addUnits = unbounded(
  (a, b) => a + b,
  (a, b) => a + b,
);
export const subtractUnits = unbounded(
  (a, b) => a - b,
  (a, b) => a - b,
);
const multiply = unbounded(
  (a, b) => a * b,
  (a, b) => a * b,
);
const remainder = unbounded(
  (a, b) => a % b,
  (a, b) => a % b,
);

const scalesOf = (args: readonly Typed[]): number[] => args.map(({ type }) => digitsOf(type).scale);

function arithmetic(operation: Operation): ScalarFactory {
  return (args) => {
    const type = namedType(args);
    const { scale } = digitsOf(type);
    const [left = scale, right = scale] = operation === multiply ? scalesOf(args) : [];
    return (a: Cell, b: Cell) =>
      operation === remainder && b === 0
        ? null
        : fromUnits(operation(unitsOf(a, left), unitsOf(b, right)), type);
  };
}

export const decimalScalars = {
  decimal_add: arithmetic(addUnits),
  decimal_subtract: arithmetic(subtractUnits),
  decimal_multiply: arithmetic(multiply),
  decimal_remainder: arithmetic(remainder),
  decimal_text: (args: readonly Typed[]) => {
    const scale = Number(constantAt(args, 1));
    return (cell: Decimal) => scaledText(unitsOf(cell, scale), scale);
  },
  too_many_digits: always((isLost: boolean, message: string) => {
    if (isLost) throw new TooManyDigits(message);
    return false;
  }),
};

/** Orders the values of these arguments, which are decimals of any scale or integers. */
export function decimalOrder(args: readonly Typed[]): (a: Cell, b: Cell) => number {
  const scale = Math.max(...scalesOf(args));
  return (a, b) => compareCells(unitsOf(a, scale), unitsOf(b, scale));
}

/** The sum of each group, or with `isRunning`, of each row and those before it in its group. */
export function sumDecimals({ groups, values }: SummaryInput, type: DecimalType, isRunning = false): Vector {
  const { scale } = digitsOf(type);
  checkHeapForArray(isRunning ? values.length : groups.count);
  const sums = new Array<Integer | null>(groups.count).fill(null);
  const running: (Integer | null)[] = [];
  for (let row = 0; row < values.length; row++) {
    watchHeap();
    const [group, value] = [groups.ids[row] ?? 0, values.get(row)];
    if (value !== null) sums[group] = addUnits(sums[group] ?? 0, unitsOf(value, scale));
    if (isRunning) running.push(sums[group] ?? null);
  }
  return vectorOf(
    type,
    (isRunning ? running : sums).map((sum) => (sum === null ? null : fromUnits(sum, type))),
  );
}
