import type { Field } from '../../frame/expression/types.js';
import type { Table } from '../../frame/table/table.js';

export type Batches = AsyncIterable<Table> | Iterable<Table>;

/** A database, as the compiler needs it. */
export interface Database {
  /** Gives the number of rows that the statement wrote. */
  run(sql: string): Promise<number>;
  /** The result, whose columns are `fields`, in tables of about `batchRows`. There is at least one. */
  read(sql: string, fields: readonly Field[], batchRows: number, rowsAtMost?: number): AsyncIterable<Table>;
  readAll(sql: string, fields: readonly Field[]): Promise<Table>;
  /** Set where an error after the first table may just end a `read`. Gives the error, if running it again gives none. */
  readonly endedEarly?: () => Error;
  /** Makes a table of the rows of a SELECT. Gives their number. */
  store(table: string, select: string): Promise<number>;
  /**
   * Makes a table of rows from memory, and gives their number. `fields` name their columns by position, and there may be
   * none. Unless stored rows keep their order, one more column, `counter`, numbers them from 0.
   */
  upload(table: string, fields: readonly Field[], batches: Batches, counter: string): Promise<number>;
  /** Notes a file that queries read, with a query that decodes all they use of it. A failure can then name the file. */
  addInput(name: string, scan: string): void;
  /** A placeholder for SQL, which only the database gets to see. */
  redact(sql: string): string;
  /** The message with which SQL has this very error thrown. */
  messageFor(error: Error): string;
  /** Drops a table once nothing refers to `owner`. */
  dropWith(owner: object, table: string): void;
  /** Drops it now. */
  release(owner: object): Promise<void>;
}
