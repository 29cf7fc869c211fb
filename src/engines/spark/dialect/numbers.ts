import { integerOverflow } from '../../memory/integers.js';
import { constantAt } from '../../memory/scalar.js';
import type { SqlFunction } from '../../sql/dialect.js';
import { comparisonFunctions, plain } from '../../sql/spellings/standard.js';
import { float } from './literals.js';

export const INFINITY = float(Infinity);

export function withoutNaN(sql: string): string {
  return `nanvl(${sql}, NULL)`;
}

/** Floats are always wrapped, or Spark might take (a + b) + c and a + (b + c) for one value. */
function operator(symbol: string): SqlFunction {
  return ({ args }, a, b) =>
    args[0]?.type === 'integer' ? `(${a} ${symbol} ${b})` : withoutNaN(`${a} ${symbol} ${b}`);
}

export function isInteger(x: string): string {
  return `${x} >= ${float(-(2 ** 63))} AND ${x} < ${float(2 ** 63)}`;
}

/** Spark's own give the nearest integer where there is none. */
function toWhole(round: (x: string) => string): SqlFunction {
  return ({ named, raise }, value) => {
    const x = named(value);
    return `CASE WHEN ${isInteger(x)} THEN ${round(x)} WHEN ${x} IS NOT NULL THEN ${raise(integerOverflow())} END`;
  };
}

export const numberFunctions = {
  add: operator('+'),
  subtract: operator('-'),
  multiply: operator('*'),
  /** Spark fails for a divisor of 0. The power is an infinity with the sign of that zero. */
  divide({ args, named }, a, b) {
    if (Number(constantAt(args, 1))) return withoutNaN(`${a} / ${b}`);
    const [x, y] = [named(a), named(b)];
    return withoutNaN(`CASE WHEN ${y} = 0 THEN ${x} * pow(${y}, -1) ELSE ${x} / ${y} END`);
  },
  remainder: ({ args }, a, b) =>
    args[0]?.type === 'integer' ? `try_mod(${a}, ${b})` : withoutNaN(`try_mod(${a}, ${b})`),
  quotient({ args, named }, a, b) {
    if (Number(constantAt(args, 1))) return `(${a} div ${b})`;
    const divisor = named(b);
    return `(${a} div CASE WHEN ${divisor} <> 0 THEN ${divisor} END)`;
  },
  abs: plain('abs'),
  floor: toWhole((x) => `floor(${x})`),
  ceil: toWhole((x) => `ceil(${x})`),
  trunc: toWhole((x) => `${x}::BIGINT`),
  round: toWhole((x) => `floor(${x}) + (${x} - floor(${x}) >= 0.5D)::BIGINT`),
  round_even: plain('rint'),
  sqrt: (_, x) => withoutNaN(`sqrt(${x})`),
  is_finite: (_, x) => `(abs(${x}) < ${INFINITY})`,
  has_bit({ named }, value, bytes) {
    const bit = named(value);
    const byte = `TRY_CAST(conv(hex(substring(unbase64(${bytes}), TRY_CAST(${bit} div 8 + 1 AS INTEGER), 1)), 16, 10) AS INTEGER)`;
    return `(getbit(${byte}, 7 - pmod(${bit}, 8)) = 1)`;
  },
  ...comparisonFunctions,
} satisfies Record<string, SqlFunction>;
