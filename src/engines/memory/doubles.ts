// Source for the commonest calls on doubles, which V8 need not box. NaN is missing, 1 is true and 0 is false.
import { argumentsOf, type Typed } from '../../frame/expression/tree.js';
import { type ColumnType, isNumeric, isTemporal } from '../../frame/expression/types.js';

/** The arguments are names of variables. */
type Formula = (a: string, b: string) => string;

/** `result` is a spare variable, and `giveUp` leaves the whole column to the scalars. */
const whole = (source: string): string => `Math.abs(result = ${source}) >= 2 ** 53 ? giveUp() : result + 0`;

const comparison =
  (holds: string, fails: string): Formula =>
  (a, b) =>
    `${a} ${holds} ${b} ? 1 : ${a} ${fails} ${b} ? 0 : NaN`;

const ON_INTEGERS: Readonly<Record<string, Formula>> = {
  add: (a, b) => whole(`${a} + ${b}`),
  subtract: (a, b) => whole(`${a} - ${b}`),
  multiply: (a, b) => whole(`${a} * ${b}`),
  quotient: (a, b) => `${b} === 0 ? NaN : Math.trunc(${a} / ${b}) + 0`,
  remainder: (a, b) => `${a} - Math.trunc(${a} / ${b}) * ${b}`,
};

const ON_ANY: Readonly<Record<string, Formula>> = {
  add: (a, b) => `${a} + ${b}`,
  subtract: (a, b) => `${a} - ${b}`,
  multiply: (a, b) => `${a} * ${b}`,
  divide: (a, b) => `${a} / ${b}`,
  power: (a, b) =>
    `${a} !== ${a} ? NaN : ${a} === 2 && ${b} === (${b} & 31) ? (1 << ${b}) >>> 0 : Math.pow(${a}, ${b})`,
  floor: (a) => whole(`Math.floor(${a})`),
  trunc: (a) => whole(`Math.trunc(${a})`),
  less: comparison('<', '>='),
  less_or_equal: comparison('<=', '>'),
  greater: comparison('>', '<='),
  greater_or_equal: comparison('>=', '<'),
  equal: (a, b) => `${a} === ${b} ? 1 : ${a} < ${b} || ${a} > ${b} ? 0 : NaN`,
  not_equal: (a, b) => `${a} === ${b} ? 0 : ${a} < ${b} || ${a} > ${b} ? 1 : NaN`,
  not: (a) => `1 - ${a}`,
  is_missing: (a) => `${a} === ${a} ? 0 : 1`,
};

export function fitsDoubles(type: ColumnType): boolean {
  return isNumeric(type) || isTemporal(type) || type === 'boolean';
}

export function formulaFor(part: Typed): Formula | undefined {
  const [first] = argumentsOf(part);
  if (!fitsDoubles(part.type) || !argumentsOf(part).every(({ type }) => fitsDoubles(type))) return undefined;
  if (part.kind === 'call')
    return (first?.type === 'integer' ? ON_INTEGERS[part.name] : undefined) ?? ON_ANY[part.name];
  const widens =
    part.type === 'float'
      ? !isTemporal(first?.type ?? 'date')
      : part.type === 'integer' && first?.type === 'boolean';
  return part.kind === 'cast' && widens ? (a) => a : undefined;
}
