import type Bindings from '@duckdb/node-bindings';
import { runError, StagerunError } from '../../errors.js';
import type { Field } from '../../frame/expression/types.js';
import { builderFor } from '../../frame/table/builder.js';
import { emptyTable, type Table, tableOf } from '../../frame/table/table.js';
import { MissingVector } from '../../frame/table/vector.js';
import { removeTemporaryFolder } from '../../temporary-folder.js';
import type { Batches, Database } from '../sql/database.js';
import { Placeholders } from '../sql/placeholders.js';
import { CHUNK_ROWS, Chunks } from './chunks.js';
import { typeName } from './dialect/literals.js';
import { macrosFor } from './dialect/macros.js';
import { explainFailure, raisedMessage, unexplainedFailure, unreadableInput } from './failures.js';
import type { Instance } from './instance.js';

interface Connection {
  readonly sql: string;
  readonly handle: Bindings.Connection;
}

type Opening = Pick<Connection, 'sql'> & Partial<Connection>;

/** Runs statements. Each has a connection of its own, so that others can run while one streams its rows. */
export class DuckDb extends Placeholders implements Database {
  private readonly duckdb: typeof Bindings;
  private readonly chunks: Chunks;
  private readonly connections = new Set<Opening>();
  private readonly inputs: { name: string; scan: string }[] = [];
  private readonly macros = new Map<string, Promise<unknown>>();
  private readonly tables = new WeakMap<object, string>();
  private readonly unused = new Set<string>();
  private readonly owners = new FinalizationRegistry((table: string) => this.unused.add(table));

  constructor(private readonly instance: Instance) {
    super();
    this.duckdb = instance.duckdb;
    this.chunks = new Chunks(instance.duckdb);
  }

  async run(sql: string): Promise<number> {
    const connection = await this.connect(sql);
    try {
      const result = await this.execute(connection.handle, sql).catch(this.rethrow);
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
    const connection = await this.connect(sql);
    try {
      const result = await this.execute(connection.handle, sql, Number.isFinite(batchRows)).catch(
        this.rethrow,
      );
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

  readonly endedEarly = (): Error =>
    runError('DuckDB stopped before the last row', { hint: 'set a higher "memory_limit" on the stage' });

  addInput(name: string, scan: string): void {
    this.inputs.push({ name, scan });
  }

  store(table: string, select: string): Promise<number> {
    return this.run(`CREATE TABLE ${table} AS ${select}`);
  }

  async upload(table: string, fields: readonly Field[], batches: Batches): Promise<number> {
    const types = fields.map(({ name, type }) => `${name} ${typeName(type)}`);
    await this.run(`CREATE TABLE ${table} (${types.join(', ') || `nothing_0 ${typeName('empty')}`})`);
    const connection = await this.connect(table);
    try {
      const appender = this.duckdb.appender_create(connection.handle, null, table);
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

  dropWith(owner: object, table: string): void {
    this.owners.register(owner, table);
    this.tables.set(owner, table);
  }

  async release(owner: object): Promise<void> {
    await this.run(`DROP TABLE ${this.tables.get(owner)}`);
  }

  close(): void {
    for (const { handle } of this.connections) if (handle) this.duckdb.interrupt(handle);
    // Closing the database under a running statement would crash the process.
    if (this.connections.size === 0) this.duckdb.close_sync(this.instance.database);
    removeTemporaryFolder(this.instance.folder);
  }

  private async execute(
    connection: Bindings.Connection,
    sql: string,
    streaming = false,
  ): Promise<Bindings.Result> {
    const ready = await this.prepareSql(sql);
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

  /** Defines what a statement needs, and fills in the placeholders. */
  private async prepareSql(sql: string): Promise<string> {
    for (const [name, define] of macrosFor(sql)) {
      if (sql.startsWith(`CREATE MACRO ${name}(`)) continue;
      if (!this.macros.has(name)) this.macros.set(name, this.run(define()));
      await this.macros.get(name);
    }
    return this.filledIn(sql);
  }

  /** Also drops the tables that nothing refers to any more, not even a statement that is under way. */
  private async connect(sql: string): Promise<Connection> {
    const underWay = [sql, ...[...this.connections].map((each) => each.sql)];
    const unused = [...this.unused].filter((table) => !underWay.some((text) => text.includes(table)));
    const connection: Opening = { sql };
    this.connections.add(connection);
    const handle = await this.duckdb.connect(this.instance.database);
    for (const table of unused)
      if (this.unused.delete(table)) await this.duckdb.query(handle, `DROP TABLE IF EXISTS ${table}`);
    return Object.assign(connection, { handle });
  }

  private disconnect(connection: Connection): void {
    this.connections.delete(connection);
    this.duckdb.disconnect_sync(connection.handle);
  }

  /** DuckDB's errors at damaged bytes seldom say which file has them, so each is tried alone. */
  private async findUnreadable(): Promise<Error | undefined> {
    const fails = async (sql: string) => {
      const connection = await this.connect(sql);
      try {
        await this.duckdb.query(connection.handle, sql);
        return false;
      } catch (error) {
        return !explainFailure(error, this.instance.folder);
      } finally {
        this.disconnect(connection);
      }
    };
    // After a fault of its own, DuckDB fails every query.
    if (this.inputs.length === 0 || (await fails('SELECT 1'))) return undefined;
    for (const { name, scan } of this.inputs) if (await fails(scan)) return unreadableInput(name);
    return undefined;
  }

  private readonly rethrow = async (error: unknown): Promise<never> => {
    if (error instanceof StagerunError) throw error;
    throw (
      this.errorFor(raisedMessage(error)) ??
      explainFailure(error, this.instance.folder) ??
      (await this.findUnreadable()) ??
      unexplainedFailure(error)
    );
  };
}
