// What a Frame asks of an engine: a tree of plain nodes, already type-checked. Rows always have an order.
import type { RowFrame } from './expression/row-frame.js';
import type { AggregateFunction, WindowFunction } from './expression/signatures.js';
import type { Typed } from './expression/tree.js';
import type { Field } from './expression/types.js';
import type { Table } from './table/table.js';

export type Relation = { readonly fields: readonly Field[] } & (
  | { readonly kind: 'table'; readonly table: Table }
  | Stored
  | Project
  | Filter
  | Window
  | Aggregate
  | Sort
  | Slice
  | Join
  | Concat
);

/** Rows that the engine holds under a name of its own. */
interface Stored {
  readonly kind: 'stored';
  readonly name: string;
}

/** One value for each field. */
interface Project {
  readonly kind: 'project';
  readonly input: Relation;
  readonly values: readonly Typed[];
}

/** Keeps the rows where the predicate is true, and not where it is missing. */
interface Filter {
  readonly kind: 'filter';
  readonly input: Relation;
  readonly predicate: Typed;
}

/** Adds one last field: a function of the rows that agree with this one on `partition`. */
interface Window {
  readonly kind: 'window';
  readonly input: Relation;
  readonly name: AggregateFunction | WindowFunction;
  readonly args: readonly Typed[];
  readonly partition: readonly Typed[];
  /** Neighbours that agree on these tie in rank. */
  readonly ties: readonly Typed[];
  /** The rows that a rolling function sees. */
  readonly frame: RowFrame;
}

/** The keys, then the summaries. Groups come in the order of their first rows. With no keys there is one row. */
interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Relation;
  readonly keys: readonly Typed[];
  readonly summaries: readonly { readonly name: AggregateFunction; readonly args: readonly Typed[] }[];
}

export interface SortKey<Value> {
  readonly by: Value;
  readonly descending?: boolean;
  /** Missing values go last unless this is set, in either direction. */
  readonly missingFirst?: boolean;
}

/** Equal rows keep their order. */
interface Sort {
  readonly kind: 'sort';
  readonly input: Relation;
  readonly keys: readonly SortKey<Typed>[];
}

interface Slice {
  readonly kind: 'slice';
  readonly input: Relation;
  readonly offset: number;
  /** May be Infinity. */
  readonly limit: number;
}

export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

/**
 * The left fields, then the right ones unless it is `semi` or `anti`. Rows come in the left order, those of one left
 * row in the right order, and right rows with no match last. With no keys, every pair matches.
 */
interface Join {
  readonly kind: 'join';
  readonly left: Relation;
  readonly right: Relation;
  readonly type: JoinType;
  readonly on: readonly (readonly [left: Typed, right: Typed])[];
  readonly missingMatches: boolean;
}

/** The inputs have the same fields. */
interface Concat {
  readonly kind: 'concat';
  readonly inputs: readonly Relation[];
}

export type RelationOf<Kind extends Relation['kind']> = Extract<Relation, { kind: Kind }>;

/** The part of an engine that a Frame needs. */
export interface Executor {
  /** A column of type `unknown` comes back with the type of its values. */
  collect(relation: Relation): Promise<Table>;
  batches(relation: Relation): AsyncIterable<Table>;
  count(relation: Relation): Promise<number>;
  /**
   * The same rows, cheap to read again, and with no `unknown` type left. A run calls it after each step. `uses` is the
   * number of tables that are to be made of them.
   */
  materialise(relation: Relation, uses?: number): Promise<Relation>;
  /** Set where each query is a job on other machines. `materialise` may then leave its rows to be computed later. */
  readonly cluster?: ClusterExecutor;
}

interface ClusterExecutor {
  /** The count, if it takes no query. */
  knownCount(relation: Relation): Promise<number | undefined>;
  /** As `collect` for each. Summaries of whole tables share one query. */
  collectEach(relations: readonly Relation[]): Promise<Table[]>;
  /**
   * Call it after each step. Gives a function that computes the step's values that might fail, unless a later query
   * has. No result may be trusted until that has run.
   */
  takeDeferred(): () => Promise<void>;
}
