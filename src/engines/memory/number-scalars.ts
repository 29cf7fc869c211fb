import { Bits } from '../../frame/expression/bits.js';
import type { Typed } from '../../frame/expression/tree.js';
import type { Integer } from '../../frame/expression/types.js';
import { add, checkedInteger, multiply, quotient, remainder, subtract } from './integers.js';
import { always, constantAt, type Scalar, type ScalarFactory } from './scalar.js';

function arithmetic(onIntegers: Scalar, onFloats: (a: number, b: number) => number): ScalarFactory {
  return ([first]) => (first?.type === 'integer' ? onIntegers : onFloats);
}

function toWhole(round: (value: number) => number): ScalarFactory {
  return always((value: number) => checkedInteger(round(value)));
}

function roundHalfToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const numberScalars = {
  add: arithmetic(add, (a, b) => a + b),
  subtract: arithmetic(subtract, (a, b) => a - b),
  multiply: arithmetic(multiply, (a, b) => a * b),
  remainder: arithmetic(remainder, (a, b) => a % b),
  abs: arithmetic((value: Integer) => (value < 0 ? subtract(0, value) : value), Math.abs),
  quotient: always(quotient),
  divide: always((a: number, b: number) => a / b),
  power: always(Math.pow),
  floor: toWhole(Math.floor),
  ceil: toWhole(Math.ceil),
  trunc: toWhole(Math.trunc),
  round: toWhole(Math.round),
  round_even: always(roundHalfToEven),
  sqrt: always(Math.sqrt),
  cbrt: always(Math.cbrt),
  exp: always(Math.exp),
  log: always(Math.log),
  log2: always(Math.log2),
  log10: always(Math.log10),
  sin: always(Math.sin),
  cos: always(Math.cos),
  tan: always(Math.tan),
  asin: always(Math.asin),
  acos: always(Math.acos),
  atan: always(Math.atan),
  atan2: always(Math.atan2),
  is_finite: always(Number.isFinite),
  has_bit: (args: readonly Typed[]) => {
    const bits = Bits.parse(String(constantAt(args, 1)));
    return (position: number) => bits.has(position);
  },
};
