// What a kind of database implements, so that `load` can read from it.
import type { ReadContext, RowStream } from '../format.js';
import type { Connection } from './connection.js';

export type Query = SqlQuery | TableQuery;

export interface SqlQuery {
  /** As the user wrote it: see `withParameters`. */
  readonly sql: string;
  /** Of `query_file`, for the place of a mistake. */
  readonly file?: string;
  readonly parameters: ReadonlyMap<string, BoundValue | readonly BoundValue[]>;
}

/** Its rows come in the order of its primary key, or else with the warning `unorderedTable`. */
interface TableQuery {
  readonly table: readonly string[];
}

export interface BoundValue {
  /** A whole number beyond 2^53 is a bigint. What is spelt as a code, as `007` is, is text. */
  readonly value: string | number | bigint | boolean | null;
  /** As in the params file, where `1.0` is not `1`. */
  readonly written: string | null;
}

export interface QueryContext extends ReadContext {
  /** Stands for the query in messages, as a file's name does. */
  readonly name: string;
  /** The reader gives no more rows than this, so that later ones have no say in a type. */
  readonly nrows: number;
  /** What the load options make of the result's columns, whose names may repeat. Ask once. */
  columns(names: readonly string[]): ResultColumn[];
}

export interface ResultColumn {
  /** Unlike any other's. */
  readonly name: string;
  /** If not, its values need not be read, and its type may be `empty`. */
  readonly isLoaded: boolean;
  /** Whether an option gives it a type, so that nothing need be said if it stays text. */
  readonly isConverted: boolean;
}

/**
 * Runs a query, read-only, and hands its rows to `use`. The connection is closed when that ends, which may be before the
 * last batch. The caller applies the load options and shows progress.
 */
export type DatabaseReader = <Result>(
  connection: Connection,
  query: Query,
  context: QueryContext,
  use: (rows: RowStream) => Promise<Result>,
) => Promise<Result>;
