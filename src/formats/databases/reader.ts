// What a kind of database implements, so that `load` can read from it.
import type { ReadContext, RowStream } from '../format.js';
import type { Connection } from './connection.js';

/** A whole number beyond 2^53 is a bigint. */
export type Parameter = string | number | bigint | boolean | null;

export type Query =
  /** `sql` is as the user wrote it. A value is `written` as in the params file, which keeps the zeros of `007`. */
  | {
      readonly sql: string;
      /** Of `query_file`, for the place of a mistake. */
      readonly file?: string;
      readonly parameters: ReadonlyMap<string, BoundValue | readonly BoundValue[]>;
    }
  /** The parts of `schema.name`, without their quotes. Its rows come in the order of its primary key, or with a warning. */
  | { readonly table: readonly TableName[] };

export interface BoundValue {
  readonly value: Parameter;
  readonly written: string | null;
}

export interface TableName {
  readonly name: string;
  readonly isQuoted: boolean;
}

export interface QueryContext extends ReadContext {
  /** Stands for the query in messages, as a file's name does. */
  readonly name: string;
}

/**
 * Runs a query, read-only, and hands its rows to `use`. The connection is closed when that ends, which may be before the
 * last batch. Names may repeat, and are made distinct by the caller, which also applies the load options and shows progress.
 */
export type DatabaseReader = <Result>(
  connection: Connection,
  query: Query,
  context: QueryContext,
  use: (rows: RowStream) => Promise<Result>,
) => Promise<Result>;
