// Arithmetic on constants, for the arguments that cannot come from a column.
import type { Expression } from '../tree.js';
import type { Cell } from '../types.js';
import { writtenAs } from '../written.js';

const { abs, ceil, floor, max, min, pow, round, sqrt, trunc } = Math;
const ARITHMETIC = new Map<string, (...numbers: number[]) => number>(
  Object.entries({
    '+': (a: number, b = 0) => a + b,
    '-': (a: number, b?: number) => (b === undefined ? 0 - a : a - b),
    '*': (a: number, b: number) => a * b,
    '/': (a: number, b: number) => a / b,
    '%': (a: number, b: number) => a % b,
    '**': pow,
    ...{ abs, ceil, floor, pow, round, sqrt, trunc, greatest: max, least: min },
  }),
);

/** The value of a literal, or of arithmetic on literals. */
export function constantValue(part: Expression): Cell | undefined {
  return part.kind === 'literal' ? part.value : writtenAs(part)?.constant;
}

/** The result of an operator or an `op` function, if that needs no row. */
export function foldConstants(name: string, operands: readonly Expression[]): number | string | undefined {
  // JavaScript's round would ignore the digits.
  if (name === 'round' && operands.length > 1) return undefined;
  const values = operands.map(constantValue);
  if (values.every((value) => typeof value === 'number')) return ARITHMETIC.get(name)?.(...values);
  const joinsText = name === '+' && values.length === 2;
  return joinsText && values.every((value) => typeof value === 'string' || Number.isSafeInteger(value))
    ? values.join('')
    : undefined;
}
