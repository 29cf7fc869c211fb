import type { Typed } from '../../frame/expression/tree.js';
import { isOpaque, NotSql } from './dialect.js';

export function requireComparable(values: readonly Typed[]): void {
  if (values.some(({ type }) => isOpaque(type))) throw new NotSql('it compares lists or structs');
}

/** Values to group or sort rows by. That may turn -0 into 0 in the key's own column, so floats get a copy with no -0. */
export function asKeys(values: readonly Typed[]): Typed[] {
  requireComparable(values);
  const zero: Typed = { kind: 'literal', type: 'float', value: 0 };
  return values.map((value) =>
    value.type === 'float' ? { kind: 'call', type: 'float', name: 'add', args: [value, zero] } : value,
  );
}
