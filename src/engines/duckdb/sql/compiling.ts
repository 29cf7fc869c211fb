import type { Typed } from '../../../expression/tree.js';
import type { Field } from '../../../expression/types.js';
import type { Relation } from '../../../frame/relation.js';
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
  evaluate(input: Relation, values: readonly Typed[]): Promise<{ query: Query; columns: string[] }>;
}

/** For values that rows are grouped, matched or sorted by. */
export function requireComparable(values: readonly Typed[]): void {
  if (values.some(({ type }) => isOpaque(type))) throw new NotSql('it compares lists or structs');
}
