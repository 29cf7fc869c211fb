import type { StagerunError } from '../../errors.js';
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

/** What a spelling may ask of the compiler. */
export interface Site {
  readonly args: readonly Typed[];
  /** A name for a value that the spelling needs more than once. */
  named(sql: string): string;
  /** SQL that ends the query with this error. */
  raise(error: StagerunError): string;
  /** A stand-in for a literal that is never to be shown. */
  conceal(sql: string): string;
}

/** Takes SQL for each argument. What it gives is safe as an operand. */
export type Spelling = (site: Site, ...args: string[]) => string;

/** The compiler spells these itself, in standard SQL, since they decide which arguments are evaluated. */
export type Branching = 'and' | 'or' | 'if' | 'coalesce';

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

export interface Summarised {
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

/** All that differs between databases. */
export interface Dialect {
  typeName(type: ColumnType): string;
  literal(value: Cell, type: ColumnType): string;
  /** As `castCell`. */
  cast(site: Site, value: string, from: ColumnType, to: ColumnType): string;
  readonly scalars: Readonly<Record<Exclude<ScalarFunction, Branching | 'is_in' | 'script'>, Spelling>>;
  readonly summaries: Readonly<Record<BasicSummary, (of: Summarised) => string>>;
  readonly floatSums: FloatSums;
  readonly joins: Readonly<Record<JoinType, string>>;
  /** The column that numbers a table's rows from 0, in the order in which they were stored. */
  readonly rowId: string;
  /** Says of a WITH query that it is to be computed where it is read. */
  readonly inlined: string;
  /** The same values, about which the database's optimizer knows nothing. */
  veiled(column: string): string;
  /** Reads each value of a column, at little cost. */
  touch(column: string): string;
  /** Ends the query with this message. */
  fail(message: string): string;
}
