// Turns a running query's rows into batches. The server sends while we work, and waits while a batch does.
import type pg from 'pg';
import { runError } from '../../../errors.js';
import { type Table, tableOf } from '../../../frame/table/table.js';
import { UnreadableColumn } from '../../columnar/collector.js';
import type { RowStream } from '../../format.js';
import type { QueryContext } from '../reader.js';
import { type ArrayTypes, ColumnReader } from './columns.js';
import { divertRows } from './data-rows.js';

const BATCH_ROWS = 1 << 16;
const BATCH_BYTES = 1 << 24;

export interface Statement {
  readonly text: string;
  readonly values: unknown[];
  /** Our error for one of the server's, or of the connection's. */
  explain(error: unknown): Error;
}

export class ResultStream {
  private readers: readonly ColumnReader[] = [];
  private rowCount = 0;
  private byteCount = 0;
  private rowsWanted: number;
  private readonly ready: Table[] = [];
  private outcome: { readonly error?: unknown } | undefined;
  private wake = () => {};

  constructor(
    private readonly client: pg.Client,
    private readonly arrays: ArrayTypes,
    private readonly context: QueryContext,
  ) {
    this.rowsWanted = context.nrows;
  }

  /** Resolves once the columns are known. */
  async run({ text, values, explain }: Statement): Promise<RowStream> {
    // The extended protocol takes only one statement, so no COMMIT can end the read-only transaction before another.
    const config = { text, values, queryMode: 'extended' };
    const { connection } = this.client;
    connection.once('rowDescription', ({ fields }) => this.describe(fields));
    divertRows(connection.stream, (bytes, start) => this.add(bytes, start));
    this.client.query(config).then(
      () => this.end(),
      (error) => this.fail(explain(error)),
    );
    while (this.readers.length === 0) await this.change();
    const { readers } = this;
    return {
      fields: readers.map(({ field }) => field),
      batches: this.batches(),
      finalFields: () => readers.map((reader) => reader.finalField(this.context)),
    };
  }

  private async *batches(): AsyncIterable<Table> {
    for (;;) {
      const batch = this.ready.shift();
      if (this.ready.length === 0) this.client.connection.stream.resume();
      if (batch) yield batch;
      else if (this.outcome && !this.outcome.error) return;
      else await this.change();
    }
  }

  private async change(): Promise<void> {
    if (this.outcome?.error) throw this.outcome.error;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
    });
  }

  /** This and `add` run in the socket's handler, where nothing would catch an error. */
  private describe(fields: readonly pg.FieldDef[]): void {
    try {
      this.readers = this.context
        .columns(fields.map(({ name }) => name))
        .flatMap((column, index) =>
          fields[index] ? new ColumnReader(column, fields[index], this.arrays) : [],
        );
      if (this.rowsWanted === 0 || fields.length === 0) this.end();
      this.wake();
    } catch (error) {
      this.fail(error);
    }
  }

  private add(bytes: Buffer, start: number): void {
    if (this.outcome) return;
    let at = start;
    for (const reader of this.readers) {
      const length = bytes.readInt32BE(at);
      try {
        reader.push(bytes, at + 4, length);
      } catch (error) {
        this.fail(error instanceof UnreadableColumn ? this.unreadable(reader.field.name, error) : error);
        return;
      }
      at += 4 + Math.max(0, length);
    }
    this.byteCount += at - start;
    this.rowCount++;
    if (--this.rowsWanted === 0) this.end();
    else if (this.rowCount === BATCH_ROWS || this.byteCount >= BATCH_BYTES) this.flush();
  }

  private flush(): void {
    const batch = tableOf(this.readers.map((reader) => reader.take()));
    if (this.ready.push(batch) > 1) this.client.connection.stream.pause();
    [this.rowCount, this.byteCount] = [0, 0];
    this.wake();
  }

  private end(): void {
    if (this.readers.length === 0)
      this.fail(runError('the query gives no columns', { hint: 'write a SELECT' }));
    if (!this.outcome && this.rowCount > 0) this.flush();
    this.outcome ??= {};
    this.wake();
  }

  private fail(error: unknown): void {
    this.outcome ??= { error };
    this.wake();
  }

  private unreadable(column: string, { message }: UnreadableColumn): Error {
    return runError(`cannot read column "${column}" of "${this.context.name}": it holds ${message}`, {
      hint: `in the query, cast it with ::text${message.includes('infinity') ? ", or make that value missing with nullif(…, 'infinity')" : ''}`,
    });
  }
}
