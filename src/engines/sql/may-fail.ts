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
  'from_local',
  'pad_start',
  'pad_end',
  'too_many_digits',
];

/** Whether some value of its arguments makes a part end the query. */
export function mayFailItself(part: Typed): boolean {
  if (part.kind === 'cast') return part.strict;
  return part.kind === 'call' && part.type !== 'float' && FALLIBLE.includes(part.name);
}
