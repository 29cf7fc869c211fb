import { setTimeout as sleep } from 'node:timers/promises';
import type { Field } from '../../frame/expression/types.js';
import { emptyTable, type Table } from '../../frame/table/table.js';
import { cellsOf } from '../../frame/table/vector.js';
import type { Batches, Database } from '../sql/database.js';
import { Placeholders } from '../sql/placeholders.js';
import { ArrowBatches } from './arrow-batches.js';
import { endedEarly, type SparkClient, SparkFailure } from './connect/client.js';
import {
  type Destination,
  expressions,
  type Files,
  OVERWRITE,
  type Plan,
  type Response,
  type Rows,
} from './connect/protocol.js';
import { explainFailure, NotFound, raisedMessage } from './failures.js';
import { inTaskOrder, locationOf, type StagingFolder } from './staging-folder.js';
import { uploadChunks } from './upload-chunks.js';

/** Tasks that were told to stop take a moment, in which they may still make files. */
const STOPPING_MILLIS = 1000;
const PAGE_CELLS = 1 << 22;
/** Up to this size, rows stay in the plans that use them, and storing them takes no job. */
const MAX_LOCAL_BYTES = 1 << 20;

/** Runs statements. A table is a temporary view, mostly of Parquet files, which outlive the loss of an executor. */
export class SparkDatabase extends Placeholders implements Database {
  private readonly batches = new ArrowBatches();
  private readonly tables = new WeakMap<object, string>();
  private readonly files = new Map<string, string>();
  private names = 0;
  private unfinishedWrites = 0;
  private stopped: Promise<void> | undefined;

  constructor(
    private readonly client: SparkClient,
    readonly staging: StagingFolder,
    /** Runs once the session has ended, and never fails. */
    private readonly afterStop?: () => Promise<void>,
  ) {
    super();
  }

  async run(sql: string): Promise<number> {
    await this.finish({ root: this.rowsOf(sql) });
    return 0;
  }

  read(sql: string, fields: readonly Field[], batchRows: number, rowsAtMost = 0): AsyncIterable<Table> {
    const isLarge = rowsAtMost * fields.length > 2 * PAGE_CELLS;
    return isLarge ? this.readInPages(sql, fields, batchRows) : this.stream(sql, fields, batchRows);
  }

  /** A server holds all of a result until it is sent, and refuses one of over 1 GB. So it is stored, and sent a file at a time. */
  private async *readInPages(sql: string, fields: readonly Field[], batchRows: number): AsyncIterable<Table> {
    const name = `result_${++this.names}`;
    const columns = fields.map((_, index) => `column_${index}`).join(', ');
    let missing = await this.write(`SELECT * FROM (${sql}) AS ${name}(${columns})`, {
      format: 'parquet',
      path: this.staging.locationOf(name),
      options: { maxRecordsPerFile: String(Math.ceil(PAGE_CELLS / fields.length)) },
    });
    for (const [index, path] of (await this.stagedParts(name)).entries()) {
      const page = `${name}_${index}`;
      await this.viewFiles(page, { format: 'parquet', paths: [path] }, ['*', '_metadata.row_index AS place']);
      const select = `SELECT ${columns} FROM (SELECT /*+ COALESCE(1) */ * FROM ${page}) AS page SORT BY place`;
      for await (const batch of this.stream(select, fields, batchRows)) {
        missing -= batch.rowCount;
        yield batch;
      }
    }
    if (missing !== 0) throw endedEarly();
    this.staging.discard(name);
  }

  /** Where the files lie that Spark wrote to a folder of the staging, in order. */
  private async stagedParts(name: string): Promise<string[]> {
    const { staging } = this;
    if (staging.url === undefined) return staging.partsIn(name).map(locationOf);
    const files = { format: 'binaryFile', paths: [staging.locationOf(name)] };
    await this.viewFiles(`${name}_files`, files, ['_metadata.file_name']);
    const { columns } = await this.readAll(`SELECT * FROM ${name}_files`, [{ name, type: 'string' }]);
    const names = columns.flatMap(({ vector }) => cellsOf(vector).map(String));
    return inTaskOrder(names).map((part) => staging.locationOf(`${name}/${part}`));
  }

  private async *stream(sql: string, fields: readonly Field[], batchRows: number): AsyncIterable<Table> {
    let [streams, rows]: [Uint8Array[], number] = [[], 0];
    const decoded = () => {
      const table = this.batches.decode(streams, fields);
      if (table.rowCount !== rows) throw endedEarly();
      [streams, rows] = [[], 0];
      return table;
    };
    for await (const { batch } of this.execute({ root: this.rowsOf(sql) })) {
      if (!batch?.rowCount) continue;
      if (rows >= batchRows) yield decoded();
      streams.push(batch.data);
      rows += batch.rowCount;
    }
    yield decoded();
  }

  async readAll(sql: string, fields: readonly Field[]): Promise<Table> {
    for await (const table of this.stream(sql, fields, Infinity)) return table;
    return emptyTable(fields);
  }

  /** Computes the rows once, in one job. Gives their number. */
  async store(table: string, select: string): Promise<number> {
    const path = this.staging.locationOf(table);
    const count = await this.write(select, { format: 'parquet', path });
    await this.viewFiles(table, { format: 'parquet', paths: [path] });
    return count;
  }

  /** Makes a table with a column for each field, and `counter`, which numbers the rows from 0. Gives their number. */
  async upload(table: string, fields: readonly Field[], batches: Batches, counter: string): Promise<number> {
    const paths: string[] = [];
    let count = 0;
    let last: Uint8Array | undefined;
    const stage = async (data: Uint8Array) => {
      const path = this.staging.locationOf(`${table}/${paths.length}`);
      paths.push(path);
      await this.writeRows({ local: { data } }, { format: 'parquet', path });
    };
    for await (const chunk of uploadChunks(fields, batches, counter)) {
      if (last) await stage(last);
      last = this.batches.encode(chunk);
      count += chunk.rowCount;
    }
    if (last && paths.length === 0 && last.length <= MAX_LOCAL_BYTES)
      await this.view(table, { local: { data: last } });
    else {
      if (last) await stage(last);
      await this.viewFiles(table, { format: 'parquet', paths });
    }
    return count;
  }

  /** Gives the number of rows, which Spark counts as it writes them. */
  async write(select: string, destination: Destination): Promise<number> {
    const planId = ++this.names;
    const observe = {
      input: this.rowsOf(select),
      name: `rows_${planId}`,
      metrics: expressions(['count(*)']),
    };
    const [count] = await this.writeRows({ common: { planId }, observe }, destination);
    if (count === undefined) throw new Error('Spark did not count the rows that it wrote');
    return count;
  }

  /** Nothing stands between the rows and the writer, which might then sort them its own way. */
  async writeUncounted(select: string, destination: Destination): Promise<void> {
    await this.writeRows(this.rowsOf(select), destination);
  }

  /** Names the rows of some files, or `values` that are computed from them and their `_metadata`. */
  async viewFiles(name: string, files: Files, values?: readonly string[]): Promise<void> {
    const input = rowsIn(files);
    await this.view(name, values ? { project: { input, expressions: expressions(values) } } : input);
  }

  /** Whether anything in a folder matches a glob, even if it is hidden or empty. */
  exists(folder: string, glob: string): Promise<boolean> {
    const files = {
      format: 'binaryFile',
      options: { recursiveFileLookup: 'true' },
      paths: [`${withoutMagic(folder)}/${glob}`],
    };
    return this.view(`matches_${++this.names}`, { read: { files } }).then(
      () => true,
      (error) => (error instanceof NotFound ? false : Promise.reject(error)),
    );
  }

  /** The URIs of the files in a folder. Unlike a query, this also finds those with no bytes. */
  urisIn(folder: string): Promise<readonly string[]> {
    return this.client
      .inputFiles({ root: rowsIn({ format: 'binaryFile', paths: [folder] }) })
      .catch((error) => {
        throw error instanceof SparkFailure ? explainFailure(error, this.files) : error;
      });
  }

  async copy(files: Files, destination: Destination): Promise<void> {
    await this.writeRows(rowsIn(files), destination);
  }

  /** Spark's errors say which file it could not read, so it needs no query for that. See `addFile`. */
  addInput(): void {}

  /** Notes what a file is called, so that a failure can name it. `id` is its `_metadata.file_path`. */
  addFile(name: string, id: string): void {
    this.files.set(id, name);
  }

  dropWith(owner: object, table: string): void {
    this.tables.set(owner, table);
  }

  async release(owner: object): Promise<void> {
    const table = this.tables.get(owner);
    if (table === undefined) return;
    await this.run(`DROP VIEW ${table}`);
    this.staging.discard(table);
  }

  /** Ends the jobs and the session. Whatever waits for them, or comes later, gets an error. */
  stop(): Promise<void> {
    this.stopped ??= (async () => {
      const mayBeWriting = this.unfinishedWrites > 0;
      await this.client.close();
      if (mayBeWriting) await sleep(STOPPING_MILLIS);
      await this.afterStop?.();
    })();
    return this.stopped;
  }

  close(): void {
    this.staging.remove(this.client.openWrites);
  }

  private rowsOf(sql: string): Rows {
    return { sql: { text: this.filledIn(sql) } };
  }

  private async view(name: string, input: Rows): Promise<void> {
    await this.finish({ command: { createView: { input, name } } });
  }

  private async writeRows(input: Rows, destination: Destination): Promise<(number | undefined)[]> {
    this.unfinishedWrites++;
    const metrics = await this.finish({ command: { write: { ...destination, input, mode: OVERWRITE } } });
    this.unfinishedWrites--;
    return metrics;
  }

  /** Gives the metrics that the plan observes. */
  private async finish(plan: Plan): Promise<(number | undefined)[]> {
    let metrics: (number | undefined)[] = [];
    for await (const { observed } of this.execute(plan))
      metrics = observed?.[0]?.values?.map(({ long }) => long) ?? metrics;
    return metrics;
  }

  private async *execute(plan: Plan): AsyncGenerator<Response> {
    try {
      yield* this.client.execute(plan);
    } catch (error) {
      if (!(error instanceof SparkFailure)) throw error;
      throw this.errorFor(raisedMessage(error)) ?? explainFailure(error, this.files);
    }
  }
}

/** Spark would take a name with brackets or a star for a pattern, and folders named `a=1` for columns. */
function rowsIn(files: Files): Rows {
  const options = { recursiveFileLookup: 'true', ...files.options };
  const paths = files.paths.map(withoutMagic);
  return { read: { files: { ...files, options, paths } } };
}

function withoutMagic(path: string): string {
  return path.replace(/[\\*?[\]{}]/g, '\\$&');
}
