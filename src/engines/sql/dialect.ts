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

/** Sums of floats that are the same in whichever order threads add them up. */
export interface FloatSums {
  /** For values of everyday size. Evaluates `otherwise` for a group that has others. */
  quick(value: string, otherwise: string): string;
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

/** All that differs between databases. */
export interface Dialect {
  typeName(type: ColumnType): string;
  literal(value: Cell, type: ColumnType): string;
  /** Whether SQL is a literal that is short enough to repeat. */
  isShortLiteral(sql: string): boolean;
  /** One of some literals of one type, by an index from 0 that is in range or NULL. */
  elementAt(literals: readonly string[], index: string): string;
  /** As `castCell`. */
  cast(site: CallSite, value: string, from: ColumnType, to: ColumnType): string;
  readonly scalars: Readonly<
    Record<Exclude<ScalarFunction, Branching | 'is_in' | 'index_in' | 'script'>, SqlFunction>
  >;
  readonly summaries: Readonly<Record<BasicSummary, (of: SummaryInput) => string>>;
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
  /** The column that numbers a table's rows from 0, in the order in which they were stored. */
  readonly rowId: string;
  /** Says of a WITH query that it is to be computed where it is read. */
  readonly inlined: string;
  /** The same values, about which the database's optimiser knows nothing. */
  optimiserBarrier(column: string): string;
  /** Reads each value of a column, at little cost. */
  forceEvaluation(column: string): string;
  /** Ends the query with this message. */
  fail(message: string): string;
}
