import type { ScalarFunction } from '../../frame/expression/signatures.js';
import type { Typed } from '../../frame/expression/tree.js';

const FALLIBLE: readonly ScalarFunction[] = [
  'add',
  'subtract',
  'multiply',
  'quotient',
  'abs',
  'floor',
  'ceil',
  'trunc',
  'round',
  'add_months',
  'add_days',
  'add_micros',
  'pad_start',
  'pad_end',
];

/** Whether some value of its arguments makes a part end the query. */
export function mayFailItself(part: Typed): boolean {
  if (part.kind === 'cast') return part.strict;
  return part.kind === 'call' && part.type !== 'float' && FALLIBLE.includes(part.name);
}

const COSTS: Partial<Record<ScalarFunction, number>> = {
  hmac_sha256: 1500,
  hash_fraction: 600,
  parse_time: 500,
  regex_replace: 200,
  regex_extract: 200,
  matches: 60,
  add_months: 60,
  power: 30,
  has_bit: 25,
};

/** Roughly the nanoseconds for a row, without those for the arguments. */
export function costOf(part: Typed): number {
  if (part.kind === 'cast') return part.type === 'string' || part.args[0].type === 'string' ? 100 : 1;
  if (part.kind !== 'call') return 0;
  const makesText = part.type === 'string' && part.name !== 'if' && part.name !== 'coalesce';
  return COSTS[part.name] ?? (makesText ? 40 : 2);
}
