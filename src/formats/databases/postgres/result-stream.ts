// Turns a running query's rows into batches. The server sends while we work, and waits while a batch does.
import pg from 'pg';
import { runError } from '../../../errors.js';
import { builderFor, type VectorBuilder } from '../../../frame/table/builder.js';
import { type Table, tableOf } from '../../../frame/table/table.js';
import { MissingVector } from '../../../frame/table/vector.js';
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
  private readers: ColumnReader[] | undefined;
  private builders: VectorBuilder[] = [];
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
    query.on('row', (row, result) => this.handle(() => this.add(row, result?.fields ?? [])));
    query.on('end', (result) => this.handle(() => this.end(result?.fields ?? [])));
    query.on('error', (error) => this.settle({ error: explain(error) }));
    this.client.query(query);
    while (!this.readers) await this.change();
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

  /** An error must not reach the socket's handler, where nothing catches it. */
  private handle(action: () => void): void {
    try {
      if (!this.outcome) action();
    } catch (error) {
      this.settle({ error });
    }
  }

  private settle(outcome: { readonly error?: unknown }): void {
    this.outcome ??= outcome;
    this.wake();
  }

  private describe(fields: readonly pg.FieldDef[]): ColumnReader[] {
    if (fields.length === 0) throw runError('the query gives no columns', { hint: 'write a SELECT' });
    const readers = this.context
      .columns(fields.map(({ name }) => name))
      .flatMap((column, index) =>
        fields[index] ? new ColumnReader(column, fields[index], this.arrays) : [],
      );
    this.builders = readers.map(({ field }) => builderFor(field.type));
    this.readers = readers;
    this.wake();
    return readers;
  }

  private add(row: Row, fields: readonly pg.FieldDef[]): void {
    if (this.rowsWanted === 0) {
      this.end(fields);
      return;
    }
    const readers = this.readers ?? this.describe(fields);
    const { builders } = this;
    let index = 0;
    try {
      for (; index < row.length; index++) {
        const text = row[index] ?? null;
        this.characters += text === null ? 1 : text.length;
        builders[index]?.push(text === null ? null : (readers[index]?.cellOf(text) ?? null));
      }
    } catch (error) {
      throw error instanceof UnreadableColumn ? this.unreadable(readers[index]?.field.name, error) : error;
    }
    this.rowCount++;
    if (--this.rowsWanted === 0) this.end(fields);
    else if (this.rowCount === BATCH_ROWS || this.characters >= BATCH_CHARACTERS) this.flush(readers);
  }

  private end(fields: readonly pg.FieldDef[]): void {
    this.flush(this.readers ?? this.describe(fields));
    this.settle({});
  }

  private flush(readers: readonly ColumnReader[]): void {
    const { rowCount, builders } = this;
    const columns = readers.map(({ field }, index) => ({
      ...field,
      vector: (field.type !== 'empty' && builders[index]?.finish()) || new MissingVector(rowCount),
    }));
    if (rowCount > 0 && this.ready.push(tableOf(columns, rowCount)) > 1)
      this.client.connection.stream.pause();
    this.builders = readers.map(({ field }) => builderFor(field.type, rowCount));
    [this.rowCount, this.characters] = [0, 0];
    this.wake();
  }

  private unreadable(column: string | undefined, { message }: UnreadableColumn): Error {
    return runError(`cannot read column "${column}" of "${this.context.name}": it holds ${message}`, {
      hint: `in the query, cast it with ::text${message.includes('infinity') ? ", or make that value missing with nullif(…, 'infinity')" : ''}`,
    });
  }
}
