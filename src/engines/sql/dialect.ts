import type { AggregateFunction, ScalarFunction } from '../../frame/expression/signatures.js';
import type { Typed } from '../../frame/expression/tree.js';
import { type Cell, type ColumnType, isNested } from '../../frame/expression/types.js';
import type { JoinType } from '../../frame/relation.js';

/** Thrown while compiling what SQL cannot say. The message is the reason, for the log. */
export class NotSql extends Error {}

/** Such values stay in JavaScript. SQL holds a number for each, which it can move about but not look into. */
export function isOpaque(type: ColumnType): boolean {
  return isNested(type) || type === 'unknown';
}

/** What a function's translation may ask of the compiler. */
export interface CallSite {
  readonly args: readonly Typed[];
  /** A name for a value that the SQL needs more than once. */
  named(sql: string): string;
  /** SQL that ends the query with this error. */
  raise(error: Error): string;
  /** A placeholder for a literal that is never to be shown. */
  redact(sql: string): string;
}

/** Takes SQL for each argument. What it gives is safe as an operand. */
export type SqlFunction = (site: CallSite, ...args: string[]) => string;

/** The compiler writes these itself, in standard SQL, since they decide which arguments are evaluated. */
export type Branching = 'and' | 'or' | 'if' | 'choose' | 'coalesce';

/** The other summaries are made of these. */
export type BasicSummary = Extract<
  AggregateFunction,
  | 'count'
  | 'count_present'
  | 'count_distinct'
  | 'sum'
  | 'product'
  | 'quantile'
  | 'min'
  | 'max'
  | 'first'
  | 'bits_at'
>;

export interface SummaryInput {
  readonly value: string;
  readonly type: ColumnType;
  /** The second argument. */
  readonly constant: number;
  /** A whole number that grows from row to row. */
  readonly counter: string;
}

export type SqlSummary = (of: SummaryInput) => string;

/** Sums of floats that are the same in whichever order threads add them up. */
export interface FloatSums {
  /** For everyday values. Evaluates `otherwise` for a group that has others. */
  quick(value: string, otherwise: string): string;
  /** For any values: either at the scale of their group, or one by one in the order of their rows. */
  readonly general: ScaledSums | { inOrder(value: string, counter: string): string };
}

interface ScaledSums {
  /** For each row, the `scale` of its group. */
  scale(value: string, partition: string): string;
  scaled(value: string, scale: string): string;
}

/** What it takes to compute one row, in any one unit. Costs change the SQL, and never its result. */
export interface Costs {
  /** Of a part of an expression, without its arguments. */
  of(part: Typed): number;
  /** Through a filter or a union. */
  readonly passOn: number;
  /** With no sort. */
  readonly rowNumber: number;
  /** Of finding a left row's matches. */
  readonly join: number;
  /** Of storing or sorting it. A query that costs more is stored, and not computed again. */
  readonly store: number;
  /** Below this, computing values after a filter saves too little for the longer SQL. */
  readonly worthDeferring: number;
  /** Past this many members of an IN list, a join is cheaper. */
  readonly maxListed: number;
}

/** A stored table numbers its rows, and scans, filters, projections and unions keep their order. */
interface StoredOrder {
  readonly kind: 'stored';
  /** The column that numbers a table's rows from 0, in the order in which they were stored. */
  readonly rowId: string;
}

/** Rows lie in partitions, in no order. ORDER BY gives each partition one range of them. */
export interface PartitionedOrder {
  readonly kind: 'partitioned';
  /** Selected from a sorted subquery: a whole number that tells a row's range, and its place in that. */
  readonly sortedId: string;
  /** The number of the range, from 0. */
  rangeOf(sortedId: string): string;
  /** From 0. `starts` has the row number at which each range starts. */
  rowNumber(sortedId: string, starts: readonly number[]): string;
}

/** Tables are in this process or on its disk, and a query costs little. Its optimiser moves no filter. */
interface LocalStorage {
  readonly kind: 'local';
}

/** Tables are on other machines, and may not fit on this one. Each query is a job, and any filter may be moved. */
export interface ClusterStorage {
  readonly kind: 'cluster';
  /** Rows that rest on more named queries than this are stored, since planning them would take too long. */
  readonly maxNamedQueries: number;
  /** The same value, computed in just the rows of its own SELECT. No filter moves past it, or merges with it. */
  inPlace(value: string): string;
  /** A test that is always true, and that takes the value of each column to find out. */
  evaluates(columns: readonly string[]): string;
}

/** How a database works, where that changes the plan and not just a spelling. */
export interface Capabilities {
  readonly rowOrder: StoredOrder | PartitionedOrder;
  readonly storage: LocalStorage | ClusterStorage;
}

/** Stands for a function that a database lacks, with the reason for the log. It then runs in memory. */
export interface Unsupported {
  readonly unsupported: string;
}

export function supported<Spelling extends (...args: never[]) => string>(
  spelling: Spelling | Unsupported,
): Spelling {
  if (typeof spelling !== 'function') throw new NotSql(spelling.unsupported);
  return spelling;
}

/** All that differs between databases. A spelling may fail only where `mayFailItself` says so. */
export interface Dialect {
  readonly capabilities: Capabilities;
  typeName(type: ColumnType): string;
  literal(value: Cell, type: ColumnType): string;
  /** Whether SQL is a literal that is short enough to repeat. */
  isShortLiteral(sql: string): boolean;
  /** One of some literals of one type, by an index from 0 that is in range or NULL. */
  elementAt(literals: readonly string[], index: string): string;
  /** As `castCell`. */
  cast(site: CallSite, value: string, from: ColumnType, to: ColumnType): string;
  readonly scalars: Readonly<
    Record<Exclude<ScalarFunction, Branching | 'is_in' | 'index_in' | 'script'>, SqlFunction | Unsupported>
  >;
  readonly summaries: Readonly<Record<BasicSummary, SqlSummary | Unsupported>>;
  readonly floatSums: FloatSums;
  readonly joins: Readonly<Record<JoinType, string>>;
  /** A sum of integers or decimals, which the database may hold in a wider type, in that of its terms. */
  total(sum: string, type: ColumnType): string;
  /** The window function for the last value that is not NULL, up to its OVER. */
  lastPresent(value: string): string;
  firstPresent(value: string): string;
  /** The nth smallest float in a window's frame, from 1, or NULL if it has none. `nth` is a whole number of any type. */
  nthSmallest(value: string, nth: string, over: string): string;
  readonly costs: Costs;
  /** As IN, for more members than `costs.maxListed`. The rows may lose their order. */
  inLongList(value: string, members: readonly string[]): string;
  /** One part of a WITH clause, to be computed where it is read. */
  namedQuery(name: string, select: string): string;
  /** The same values, about which the database's optimiser knows nothing. */
  optimiserBarrier(column: string): string;
  /** Reads each value of a column, at little cost. */
  forceEvaluation(column: string): string;
  /** Ends the query with this message. */
  fail(message: string): string;
}
