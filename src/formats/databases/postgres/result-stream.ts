// Turns a running query's rows into batches. The server sends while we work, and waits while a batch does.
import pg from 'pg';
import { runError } from '../../../errors.js';
import { type Table, tableOf } from '../../../frame/table/table.js';
import { UnreadableColumn } from '../../columnar/collector.js';
import type { RowStream } from '../../format.js';
import type { QueryContext } from '../reader.js';
import { type ArrayTypes, ColumnReader } from './columns.js';

const BATCH_ROWS = 1 << 16;
const BATCH_CHARACTERS = 1 << 24;

export interface Statement {
  readonly text: string;
  readonly values: unknown[];
  /** Our error for one of the server's, or of the connection's. */
  explain(error: unknown): Error;
}

type Row = readonly (string | null)[];

export class ResultStream {
  private readers: readonly ColumnReader[] = [];
  private rowCount = 0;
  private characters = 0;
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
    const config = { text, values, rowMode: 'array', queryMode: 'extended' };
    const query = new pg.Query<Row>(config);
    query.on('row', (row, result) => {
      this.describe(result?.fields);
      this.add(row);
    });
    query.on('end', (result) => {
      this.describe(result?.fields);
      this.end();
    });
    query.on('error', (error) => this.fail(explain(error)));
    this.client.query(query);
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
  private describe(fields: readonly pg.FieldDef[] = []): void {
    if (this.readers.length > 0 || this.outcome) return;
    if (fields.length === 0) {
      this.end();
      return;
    }
    try {
      this.readers = this.context
        .columns(fields.map(({ name }) => name))
        .flatMap((column, index) =>
          fields[index] ? new ColumnReader(column, fields[index], this.arrays) : [],
        );
      if (this.rowsWanted === 0) this.end();
      this.wake();
    } catch (error) {
      this.fail(error);
    }
  }

  private add(row: Row): void {
    if (this.outcome) return;
    let index = 0;
    for (const reader of this.readers) {
      const text = row[index++] ?? null;
      try {
        reader.push(text);
      } catch (error) {
        this.fail(error instanceof UnreadableColumn ? this.unreadable(reader.field.name, error) : error);
        return;
      }
      this.characters += text?.length || 1;
    }
    this.rowCount++;
    if (--this.rowsWanted === 0) this.end();
    else if (this.rowCount === BATCH_ROWS || this.characters >= BATCH_CHARACTERS) this.flush();
  }

  private flush(): void {
    const batch = tableOf(this.readers.map((reader) => reader.take()));
    if (this.ready.push(batch) > 1) this.client.connection.stream.pause();
    [this.rowCount, this.characters] = [0, 0];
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
