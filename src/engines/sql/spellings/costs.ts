// Roughly the nanoseconds that a database takes for a row.
import type { ScalarFunction } from '../../../frame/expression/signatures.js';
import type { Typed } from '../../../frame/expression/tree.js';

const COSTS: Partial<Record<ScalarFunction, number>> = {
  hmac_sha256: 1500,
  hash_fraction: 600,
  parse_time: 500,
  regex_replace: 200,
  regex_extract: 200,
  matches: 60,
  from_local: 200,
  add_months: 60,
  to_local: 50,
  index_in: 50,
  power: 30,
  has_bit: 25,
};

export function costOf(part: Typed): number {
  if (part.kind === 'cast') return part.type === 'string' || part.args[0].type === 'string' ? 100 : 1;
  if (part.kind !== 'call') return 0;
  const makesText = part.type === 'string' && !['if', 'choose', 'coalesce'].includes(part.name);
  return COSTS[part.name] ?? (makesText ? 40 : 2);
}
