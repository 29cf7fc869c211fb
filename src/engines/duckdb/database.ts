import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import type Bindings from '@duckdb/node-bindings';
import { messageOf, runError, StagerunError } from '../../errors.js';
import type { Field } from '../../expression/types.js';
import { builderFor } from '../../table/builder.js';
import { emptyTable, type Table, tableOf } from '../../table/table.js';
import { MissingVector } from '../../table/vector.js';
import { CHUNK_ROWS, Chunks } from './chunks.js';
import { macrosFor } from './dialect/macros.js';
import { explainFailure } from './failures.js';
import type { Database } from './sql/session.js';

export interface Settings {
  /** Such as `1GB`. By default, 80% of the machine's memory. */
  readonly memoryLimit?: string;
  /** Where the folder for spilled rows is made, if that can be written to. */
  readonly folder?: string;
  readonly threads?: number;
}

/** No other SQL holds NUL. */
const STAND_IN = /\0(\d+)\0/g;

export function withoutConcealed(sql: string): string {
  return sql.replace(STAND_IN, '?');
}

/** A database in memory, which spills to a temporary folder. Each statement has a connection of its own. */
export class DuckDb implements Database {
  private readonly chunks: Chunks;
  private readonly connections = new Set<Bindings.Connection>();
  private readonly concealed: string[] = [];
  private readonly errors: Error[] = [];
  private readonly macros = new Map<string, Promise<unknown>>();
  private readonly tables = new WeakMap<object, string>();
  private readonly unused: string[] = [];
  private readonly owners = new FinalizationRegistry((table: string) => this.unused.push(table));

  private constructor(
    private readonly duckdb: typeof Bindings,
    private readonly instance: Bindings.Database,
    private readonly folder: string,
  ) {
    this.chunks = new Chunks(duckdb);
  }

  static async open({
    folder: parent,
    memoryLimit,
    threads = availableParallelism(),
  }: Settings): Promise<DuckDb> {
    const duckdb = await importBindings();
    const folder = temporaryFolderIn(parent);
    try {
      const config = duckdb.create_config();
      const settings = {
        autoinstall_known_extensions: 'false',
        autoload_known_extensions: 'false',
        allow_community_extensions: 'false',
        temp_directory: join(folder, 'spill'),
        threads: String(threads),
        // The first evaluates a filter on rows that an earlier one removed. The second loses the order of the rows.
        disabled_optimizers: 'filter_pushdown,in_clause',
        max_expression_depth: '10000',
        ...(memoryLimit && { memory_limit: memoryLimit }),
      };
      for (const [name, value] of Object.entries(settings)) duckdb.set_config(config, name, value);
      return new DuckDb(duckdb, await duckdb.open(':memory:', config), folder);
    } catch (error) {
      rmSync(folder, { recursive: true, force: true });
      throw runError(`DuckDB could not start: ${messageOf(error)}`, {
        hint: '"memory_limit" is a size such as 1GB',
      });
    }
  }

  async run(sql: string): Promise<number> {
    const connection = await this.connect();
    try {
      const result = await this.execute(connection, sql).catch(this.rethrow);
      const chunk = await this.duckdb.fetch_chunk(result);
      if (!chunk || this.duckdb.data_chunk_get_size(chunk) === 0) return 0;
      const count = builderFor('integer');
      this.chunks.read(this.duckdb.data_chunk_get_vector(chunk, 0), 1, 'integer', count);
      return Number(count.finish().get(0));
    } finally {
      this.disconnect(connection);
    }
  }

  async *read(sql: string, fields: readonly Field[], batchRows: number): AsyncIterable<Table> {
    const { duckdb } = this;
    const connection = await this.connect();
    try {
      const result = await this.execute(connection, sql, Number.isFinite(batchRows)).catch(this.rethrow);
      for (let isLast = false; !isLast; ) {
        const columns = fields.map((field) => ({ field, builder: builderFor(field.type) }));
        let rowCount = 0;
        while (rowCount < batchRows && !isLast) {
          const chunk = await duckdb.fetch_chunk(result).catch(this.rethrow);
          const size = chunk ? duckdb.data_chunk_get_size(chunk) : 0;
          isLast = size === 0;
          if (!chunk || isLast) break;
          for (const [index, { field, builder }] of columns.entries())
            if (field.type !== 'empty')
              this.chunks.read(duckdb.data_chunk_get_vector(chunk, index), size, field.type, builder);
          rowCount += size;
        }
        const finished = columns.map(({ field, builder }) => ({
          ...field,
          vector: field.type === 'empty' ? new MissingVector(rowCount) : builder.finish(),
        }));
        yield tableOf(finished, rowCount);
      }
    } finally {
      this.disconnect(connection);
    }
  }

  async readAll(sql: string, fields: readonly Field[]): Promise<Table> {
    for await (const table of this.read(sql, fields, Infinity)) return table;
    return emptyTable(fields);
  }

  async append(table: string, batches: AsyncIterable<Table> | Iterable<Table>): Promise<number> {
    const connection = await this.connect();
    try {
      const appender = this.duckdb.appender_create(connection, null, table);
      let count = 0;
      for await (const batch of batches) {
        await this.appendBatch(appender, batch).catch(this.rethrow);
        count += batch.rowCount;
      }
      this.duckdb.appender_close_sync(appender);
      return count;
    } finally {
      this.disconnect(connection);
    }
  }

  conceal(sql: string): string {
    return `\0${this.concealed.push(sql) - 1}\0`;
  }

  messageFor(error: Error): string {
    return `stagerun error ${this.errors.push(error) - 1}`;
  }

  dropWith(owner: object, table: string): void {
    this.owners.register(owner, table);
    this.tables.set(owner, table);
  }

  async release(owner: object): Promise<void> {
    await this.run(`DROP TABLE ${this.tables.get(owner)}`);
  }

  close(): void {
    for (const connection of this.connections) this.duckdb.interrupt(connection);
    // Closing the database under a running statement would crash the process.
    if (this.connections.size === 0) this.duckdb.close_sync(this.instance);
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private async execute(
    connection: Bindings.Connection,
    sql: string,
    streaming = false,
  ): Promise<Bindings.Result> {
    const ready = await this.readied(sql);
    if (!streaming) return this.duckdb.query(connection, ready);
    const statement = await this.duckdb.prepare(connection, ready);
    return this.duckdb
      .execute_prepared_streaming(statement)
      .finally(() => this.duckdb.destroy_prepare_sync(statement));
  }

  private async appendBatch(appender: Bindings.Appender, { columns, rowCount }: Table): Promise<void> {
    const { duckdb } = this;
    const types = Array.from({ length: duckdb.appender_column_count(appender) }, (_, index) =>
      duckdb.appender_column_type(appender, index),
    );
    const chunk = duckdb.create_data_chunk(types);
    for (let start = 0; start < rowCount; start += CHUNK_ROWS) {
      const size = Math.min(CHUNK_ROWS, rowCount - start);
      duckdb.data_chunk_reset(chunk);
      duckdb.data_chunk_set_size(chunk, size);
      for (const index of types.keys()) {
        const { vector, type } = columns[index] ?? { vector: new MissingVector(rowCount), type: 'empty' };
        this.chunks.write(duckdb.data_chunk_get_vector(chunk, index), vector, type, start, size);
      }
      duckdb.append_data_chunk(appender, chunk);
    }
    duckdb.appender_flush_sync(appender);
  }

  /** Defines what a statement needs, drops what nothing needs any more, and fills in the stand-ins. */
  private async readied(sql: string): Promise<string> {
    for (const table of this.unused.splice(0)) await this.run(`DROP TABLE IF EXISTS ${table}`);
    for (const [name, define] of macrosFor(sql)) {
      if (sql.startsWith(`CREATE MACRO ${name}(`)) continue;
      if (!this.macros.has(name)) this.macros.set(name, this.run(define()));
      await this.macros.get(name);
    }
    return sql.replace(STAND_IN, (_, index) => this.concealed[index] ?? '');
  }

  private async connect(): Promise<Bindings.Connection> {
    const connection = await this.duckdb.connect(this.instance);
    this.connections.add(connection);
    return connection;
  }

  private disconnect(connection: Bindings.Connection): void {
    this.connections.delete(connection);
    this.duckdb.disconnect_sync(connection);
  }

  private readonly rethrow = (error: unknown): never => {
    if (error instanceof StagerunError) throw error;
    const index = /^Invalid Input Error: stagerun error (\d+)/.exec(messageOf(error))?.[1];
    throw this.errors[Number(index)] ?? explainFailure(error, this.folder);
  };
}

function temporaryFolderIn(parent = tmpdir()): string {
  try {
    return mkdtempSync(join(parent, '.stagerun-duckdb-'));
  } catch (error) {
    if (parent !== tmpdir()) return temporaryFolderIn();
    throw runError(`cannot make a temporary folder for DuckDB: ${messageOf(error)}`, {
      hint: 'set TMPDIR to a folder that may be written to',
    });
  }
}

async function importBindings(): Promise<typeof Bindings> {
  try {
    return (await import('@duckdb/node-bindings')).default;
  } catch {
    throw runError(
      `"engine: duckdb" needs DuckDB, which is not installed for ${process.platform} on ${process.arch}`,
      {
        hint: 'install stagerun again without --omit=optional, or use the default engine',
      },
    );
  }
}
