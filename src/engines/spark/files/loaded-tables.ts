import type { Field } from '../../../frame/expression/types.js';
import { columnIn, type Query } from '../../sql/query.js';

/** What is known of the tables that Spark read, which spares a write some jobs. */
export class LoadedTables {
  rows = 0;
  /** By its name in SQL, which never passes to other values, the type that a column had in its file. */
  private readonly types = new Map<string, string | undefined>();

  add(query: Query, fields: readonly Field[]): void {
    this.rows += query.order.bound;
    for (const { name, storedAs } of fields) this.types.set(columnIn(query, name), storedAs);
  }

  /** Whether all the values of a column came from a file that held them in this very type. */
  isAsRead(query: Query, { name, storedAs }: Field): boolean {
    // INT96 is read as nanoseconds, but holds years that 64 bits of those do not.
    if (storedAs?.startsWith('timestamp[ns')) return false;
    return storedAs !== undefined && this.types.get(columnIn(query, name)) === storedAs;
  }
}
