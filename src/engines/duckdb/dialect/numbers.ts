import type { Typed } from '../../../frame/expression/tree.js';
import { constantAt } from '../../memory/scalar.js';
import type { CallSite, SqlFunction } from '../../sql/dialect.js';
import { comparisonFunctions, infix, plain } from '../../sql/spellings/standard.js';

export function withoutNaN(sql: string): string {
  return `nullif(${sql}, 'NaN'::DOUBLE)`;
}

function isOrdinaryConstant(value: Typed): boolean {
  return value.kind === 'literal' && Number.isFinite(value.value) && value.value !== 0;
}

function operator(symbol: string): SqlFunction {
  return ({ args, named }, a, b) => {
    const result = `(${a} ${symbol} ${b})`;
    return args[0]?.type === 'integer' || args.some(isOrdinaryConstant) ? result : withoutNaN(named(result));
  };
}

/** Outside its domain a function fails in DuckDB, and gives NaN in JavaScript. */
function within(name: string, domain: (x: string) => string, otherwise = (_: string) => ''): SqlFunction {
  return ({ named }, value) => {
    const x = named(value);
    return `CASE WHEN ${domain(x)} THEN ${name}(${x})${otherwise(x)} END`;
  };
}

const logarithm = (name: string): SqlFunction =>
  within(
    name,
    (x) => `${x} > 0`,
    (x) => ` WHEN ${x} = 0 THEN '-Infinity'::DOUBLE`,
  );
const periodic = (name: string): SqlFunction => within(name, (x) => `isfinite(${x})`);
const inverse = (name: string): SqlFunction => within(name, (x) => `abs(${x}) <= 1`);

function rounded({ named }: CallSite, value: string, halfGoesUp: (floor: string) => string): string {
  const x = named(value);
  const floor = named(`floor(${x})`);
  return `CASE WHEN ${x} - ${floor} > 0.5 OR ${x} - ${floor} = 0.5 AND ${halfGoesUp(floor)} THEN ceil(${x}) ELSE ${floor} END`;
}

export const numberFunctions = {
  add: operator('+'),
  subtract: operator('-'),
  multiply: operator('*'),
  divide: operator('/'),
  remainder({ args, named }, a, b) {
    if (args[0]?.type !== 'integer') return withoutNaN(named(`(${a} % ${b})`));
    // The lowest integer modulo -1 overflows in DuckDB.
    if (args[1]?.kind === 'literal' && args[1].value !== -1) return `(${a} % ${b})`;
    const divisor = named(b);
    return `(${a} % CASE WHEN ${divisor} = -1 THEN 1 ELSE ${divisor} END)`;
  },
  quotient: infix('//'),
  power({ args, named }, base, exponent) {
    if (Number(constantAt(args, 0)) > 1) return `pow(${base}, ${exponent})`;
    const [x, y] = [named(base), named(exponent)];
    return withoutNaN(named(`CASE WHEN isfinite(${y}) OR abs(${x}) <> 1 THEN pow(${x}, ${y}) END`));
  },
  abs: plain('abs'),
  floor: (_, x) => `floor(${x})::BIGINT`,
  ceil: (_, x) => `ceil(${x})::BIGINT`,
  trunc: (_, x) => `trunc(${x})::BIGINT`,
  round: (site, x) => `(${rounded(site, x, () => 'true')})::BIGINT`,
  round_even: (site, x) => rounded(site, x, (floor) => `${floor} % 2 <> 0`),
  sqrt: within('sqrt', (x) => `${x} >= 0`),
  cbrt: plain('cbrt'),
  exp: plain('exp'),
  log: logarithm('ln'),
  log2: logarithm('log2'),
  log10: logarithm('log10'),
  sin: periodic('sin'),
  cos: periodic('cos'),
  tan: periodic('tan'),
  asin: inverse('asin'),
  acos: inverse('acos'),
  atan: plain('atan'),
  atan2: plain('atan2'),
  is_finite: plain('isfinite'),
  has_bit: (_, bit, bytes) => `(get_bit(from_base64(${bytes})::BIT, ${bit}::INTEGER) = 1)`,
  ...comparisonFunctions,
} satisfies Record<string, SqlFunction>;
