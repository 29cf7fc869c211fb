import type { Typed } from '../../frame/expression/tree.js';
import type { Field } from '../../frame/expression/types.js';
import type { Relation } from '../../frame/relation.js';
import type { Query } from './query.js';
import type { Session } from './session.js';

/** The compiler, as the code for one kind of node sees it. */
export interface CompileContext {
  readonly session: Session;
  compile(relation: Relation): Promise<Query>;
  /** A relation that stands for a query. */
  relationOf(query: Query, fields: readonly Field[]): Relation;
  /** A relation's rows, with a column for each value. Those that are only `counted` may come as SQL for `count`. */
  evaluate(
    input: Relation,
    values: readonly Typed[],
    labels?: readonly string[],
    counted?: ReadonlySet<Typed>,
  ): Promise<{ query: Query; columns: string[] }>;
}
