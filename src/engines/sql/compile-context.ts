import type { Typed } from '../../frame/expression/tree.js';
import type { Field } from '../../frame/expression/types.js';
import type { Relation } from '../../frame/relation.js';
import { isOpaque, NotSql } from './dialect.js';
import type { Query } from './query.js';
import type { Session } from './session.js';

/** The compiler, as the code for one kind of node sees it. */
export interface Compiling {
  readonly session: Session;
  compile(relation: Relation): Promise<Query>;
  /** A relation that stands for a query. */
  relationOf(query: Query, fields: readonly Field[]): Relation;
  /** A relation's rows, with a column for each value. */
  evaluate(
    input: Relation,
    values: readonly Typed[],
    labels?: readonly string[],
  ): Promise<{ query: Query; columns: string[] }>;
}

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
