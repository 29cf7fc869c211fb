// Spellings that every dialect has alike.
import type { SqlFunction } from '../dialect.js';

export function plain(name: string): SqlFunction {
  return (_, ...args) => `${name}(${args.join(', ')})`;
}

export function infix(symbol: string): SqlFunction {
  return (_, a, b) => `(${a} ${symbol} ${b})`;
}

/** Databases pass over a missing argument in some functions, where ours give a missing result. */
export function wherePresent(values: readonly string[], result: string): string {
  return `CASE WHEN ${values.map((value) => `${value} IS NOT NULL`).join(' AND ')} THEN ${result} END`;
}

function extreme(name: string): SqlFunction {
  return ({ named }, ...args) => {
    const values = args.map(named);
    return wherePresent(values, `${name}(${values.join(', ')})`);
  };
}

export const comparisonFunctions = {
  equal: infix('='),
  not_equal: infix('<>'),
  less: infix('<'),
  less_or_equal: infix('<='),
  greater: infix('>'),
  greater_or_equal: infix('>='),
  least: extreme('least'),
  greatest: extreme('greatest'),
  not: (_, value) => `(NOT ${value})`,
  is_missing: (_, value) => `(${value} IS NULL)`,
} satisfies Record<string, SqlFunction>;
