// Functions whose last digit depends on who computes them. For these, Java and most builds of Node both have fdlibm's.
import { createHash } from 'node:crypto';
import { constantAt } from '../../memory/scalar.js';
import { NotSql, type SqlFunction, type Unsupported } from '../../sql/dialect.js';
import { plain } from '../../sql/spellings/standard.js';
import { float, literal } from './literals.js';
import { INFINITY, withoutNaN } from './numbers.js';

/** fdlibm has a special case for each. With other exponents V8 rounds differently. */
const PLAIN_EXPONENTS = [-1, 0, 0.5, 1, 2];

function inexact(name: string): Unsupported {
  return { unsupported: `Spark's ${name} may differ from JavaScript's in the last digit` };
}

function logarithm(name: string): SqlFunction {
  return ({ named }, value) => {
    const x = named(value);
    return `CASE WHEN ${x} = 0 THEN -${INFINITY} ELSE ${name}(${x}) END`;
  };
}

const fdlibmFunctions = {
  power({ args }, base, exponent) {
    const [x, y] = [constantAt(args, 0), constantAt(args, 1)];
    if (typeof x === 'number' && typeof y === 'number')
      return literal(Number.isNaN(x ** y) ? null : x ** y, 'float');
    if (PLAIN_EXPONENTS.some((each) => each === y)) return withoutNaN(`pow(${base}, ${exponent})`);
    throw new NotSql(inexact('power').unsupported);
  },
  /** V8 corrects this one value. */
  exp({ named }, value) {
    const x = named(value);
    return `CASE WHEN ${x} = 1 THEN ${float(Math.exp(1))} ELSE exp(${x}) END`;
  },
  log: logarithm('ln'),
  log10: logarithm('log10'),
  asin: (_, x) => withoutNaN(`asin(${x})`),
  acos: (_, x) => withoutNaN(`acos(${x})`),
  atan: plain('atan'),
} satisfies Record<string, SqlFunction>;

export const mathematicalFunctions = {
  ...fdlibmFunctions,
  cbrt: inexact('cbrt'),
  log2: inexact('log2'),
  sin: inexact('sin'),
  cos: inexact('cos'),
  tan: inexact('tan'),
  atan2: inexact('atan2'),
};

/** Of each function, the start of the SHA-256 of what fdlibm gives for the values that `fingerprintOf` tries. */
const FINGERPRINTS: Record<keyof typeof fdlibmFunctions, [of: (x: number) => unknown, digest: string]> = {
  power: [(x) => PLAIN_EXPONENTS.map((y) => x ** y), '61b2a069'],
  exp: [(x) => Math.exp(9 * x), '45e32d35'],
  log: [(x) => Math.log(9 * x), '87004fee'],
  log10: [(x) => Math.log10(9 * x), '215c2e95'],
  asin: [(x) => Math.asin(x), '774d6382'],
  acos: [(x) => Math.acos(x), '872315ee'],
  atan: [(x) => Math.atan(9 * x), '9a55f614'],
};

function fingerprintOf(of: (x: number) => unknown): string {
  const results = Array.from({ length: 4000 }, (_, n) => of(n / 4001));
  return createHash('sha256').update(String(results)).digest('hex').slice(0, 8);
}

/** Those that this build of Node computes in another way, as one for ARM may. */
export function differingFunctions(): Record<string, Unsupported> {
  const differing = Object.entries(FINGERPRINTS).filter(([, [of, digest]]) => fingerprintOf(of) !== digest);
  return Object.fromEntries(differing.map(([name]) => [name, inexact(name)]));
}
