import type { Cell, ColumnType, Field } from '../../frame/expression/types.js';
import { systemBytes } from '../../frame/table/memory.js';
import type { Table } from '../../frame/table/table.js';
import type { Observer } from '../engine.js';
import type { Batches, Database } from './database.js';
import { DeferredValues } from './deferred.js';
import type { ClusterStorage, Dialect, PartitionedOrder } from './dialect.js';
import {
  columnIn,
  definitionsOf,
  orderBy,
  type Query,
  type Source,
  selectInOrder,
  type Value,
  wordsIn,
} from './query.js';

/** Names things, and runs the statements that compiled queries need. */
export class Session {
  /** Set where the tables are on a cluster. */
  readonly cluster: ClusterStorage | undefined;
  readonly isPartitioned: boolean;
  readonly deferred = new DeferredValues();
  /** Columns that count rows, and so are far from overflowing. */
  readonly counters = new Set<string>();
  /** The most that rows from a cluster may take in memory. */
  readonly memoryBytes: number;
  private readonly numbered = new WeakMap<Query, Query>();
  private names = 0;

  constructor(
    readonly database: Database,
    readonly dialect: Dialect,
    readonly observer: Observer,
    memoryLimit?: string,
  ) {
    const { storage, rowOrder } = dialect.capabilities;
    this.cluster = storage.kind === 'cluster' ? storage : undefined;
    this.isPartitioned = rowOrder.kind === 'partitioned';
    this.memoryBytes = memoryLimit === undefined ? 0.8 * systemBytes() : bytesIn(memoryLimit);
  }

  /** A new identifier that recalls `label`, and needs no quotes. */
  name(label: string): string {
    const words = label.toLowerCase().match(/[a-z][a-z\d]*/g) ?? ['column'];
    return `${words.join('_').slice(0, 40)}_${++this.names}`;
  }

  define(definition: string, ...inputs: Source[]): Source {
    const name = this.name('rows');
    this.observer.sql(`${name} AS (${definition})`);
    return { name, definition, inputs, size: inputs.reduce((sum, { size = 0 }) => sum + size, 1) };
  }

  /** The same rows, with more columns. */
  withColumns(query: Query, values: readonly Value[]): Query {
    if (values.length === 0) return query;
    const list = values.map(([column, sql]) => `${sql} AS ${column}`).join(', ');
    return { ...query, source: this.define(`SELECT *, ${list} FROM ${query.source.name}`, query.source) };
  }

  /** As `withColumns`, for values that depend on no other row. A filter may leave those for later. */
  withRowValues(query: Query, rowValues: readonly Value[]): Query {
    if (rowValues.length === 0) return query;
    const {
      rowValues: earlier,
      inputs: [input],
    } = query.source;
    // A cluster plans each named query in a round of its own, so values that do not read each other share one.
    if (this.cluster && earlier && input) {
      const read = new Set(rowValues.flatMap(([, sql]) => wordsIn(sql)));
      if (!earlier.some(([column]) => read.has(column)))
        return this.withRowValues({ ...query, source: input }, [...earlier, ...rowValues]);
    }
    return { ...query, source: { ...this.withColumns(query, rowValues).source, rowValues } };
  }

  /** The rows that pass a test. It sees no row that an earlier one removed. */
  where(query: Query, test: string): Query {
    const { source, order, cost } = query;
    return {
      ...query,
      source: this.define(
        `SELECT * FROM ${source.name} WHERE ${this.cluster?.inPlace(test) ?? test}`,
        source,
      ),
      order: { ...order, isRowNumber: false },
      rows: {},
      cost: cost + this.dialect.costs.passOn,
    };
  }

  /** A SELECT, with the named queries that it reads. */
  statement(source: Source, select: string, around = (sql: string): string => sql): string {
    this.observer.sql(`${around(select)};`);
    return around(this.withDefinitions(source, select));
  }

  private withDefinitions(source: Source, select: string): string {
    const definitions = [...definitionsOf(source)].map((each) => {
      const { name, definition = '', whenEvaluated = definition } = each;
      return this.dialect.namedQuery(name, this.deferred.isWaiting(each) ? definition : whenEvaluated);
    });
    return definitions.length === 0 ? select : `WITH ${definitions.join(',\n')}\n${select}`;
  }

  /** The result of a SELECT that reads every row of `source`. */
  async readAll(source: Source, select: string, fields: readonly Field[]): Promise<Table> {
    const table = await this.database.readAll(this.statement(source, select), fields);
    this.deferred.noteRead(source);
    return table;
  }

  /** As `readAll`, for one row. */
  async row(source: Source, select: string, types: readonly ColumnType[]): Promise<Cell[]> {
    const fields = types.map((type, index) => ({ name: String(index), type }));
    const { columns } = await this.readAll(source, select, fields);
    return columns.map(({ vector }) => vector.get(0));
  }

  /** Counts the rows if need be, and computes `forced` columns in the same pass. */
  async count({ source, rows }: Query, forced: readonly string[] = []): Promise<number> {
    if (rows.count !== undefined && forced.length === 0) return rows.count;
    const values = ['count(*)', ...forced.map(this.dialect.forceEvaluation)];
    const select = `SELECT ${values.join(', ')} FROM ${source.name}`;
    const [count] = await this.row(
      source,
      select,
      values.map(() => 'integer'),
    );
    rows.count = Number(count);
    return rows.count;
  }

  /** A table whose rows lie in their order, or are numbered by the column `counter`. */
  private scan(table: string, columns: ReadonlyMap<string, string>, count: number, counter: string): Query {
    const { rowOrder } = this.dialect.capabilities;
    const isPresorted = rowOrder.kind === 'stored';
    const source = isPresorted
      ? this.define(`SELECT ${rowOrder.rowId} AS ${counter}, * FROM ${table}`)
      : { name: table, inputs: [] };
    this.database.dropWith(source, table);
    const order = { keys: [], counter, bound: count, isPresorted, isRowNumber: true };
    return { source, columns, order, rows: { count }, cost: 0, unevaluated: [] };
  }

  /** Computes the rows once. They are sorted, and so numbered, only on request. `also` are more columns to keep. */
  async store(query: Query, sorted = query.order.isPresorted, also: readonly string[] = []): Promise<Query> {
    const { source, order, columns } = query;
    const { rowOrder } = this.dialect.capabilities;
    const table = this.name('table');
    const ordering = sorted ? [] : [...order.keys.map(({ by }) => by), order.counter];
    const kept = [...new Set([...columns.values(), ...also, ...ordering])];
    if (kept.length === 0) kept.push(order.counter);
    const counter = sorted ? this.name('row_order') : order.counter;
    let select = sorted ? selectInOrder(query, kept) : `SELECT ${kept.join(', ')} FROM ${source.name}`;
    if (sorted && rowOrder.kind === 'partitioned')
      select = `SELECT ${rowOrder.sortedId} AS ${counter}, * FROM (${select}) AS sorted_0`;
    this.observer.sql(`CREATE TABLE ${table} AS ${select};`);
    const count = await this.database.store(table, this.withDefinitions(source, select));
    this.deferred.noteRead(source);
    query.rows.count = count;
    if (sorted) {
      const scanned = this.scan(table, columns, count, counter);
      return rowOrder.kind === 'partitioned' ? this.numberRanges(scanned, rowOrder) : scanned;
    }
    const stored = { name: table, inputs: [] };
    this.database.dropWith(stored, table);
    return { ...query, source: stored, cost: 0, unevaluated: [] };
  }

  /** Turns the ids of a sorted table into row numbers, with a running total of the sizes of its ranges. */
  private async numberRanges(query: Query, rowOrder: PartitionedOrder): Promise<Query> {
    const { source, order } = query;
    const range = rowOrder.rangeOf(order.counter);
    const fields = ['range', 'size'].map((name): Field => ({ name, type: 'integer' }));
    const select = `SELECT ${range}, count(*) FROM ${source.name} GROUP BY ${range}`;
    const { columns, rowCount } = await this.readAll(source, select, fields);
    const sizes = [0];
    for (let row = 0; row < rowCount; row++)
      sizes[Number(columns[0]?.vector.get(row))] = Number(columns[1]?.vector.get(row));
    let total = 0;
    const starts = Array.from(sizes, (size = 0) => {
      total += size;
      return total - size;
    });
    const counter = this.name('row_order');
    const numbered = this.withRowValues(query, [[counter, rowOrder.rowNumber(order.counter, starts)]]);
    return { ...numbered, order: { ...order, counter } };
  }

  /** Stores rows whose plan has grown too long. */
  async withShortPlan(query: Query, also: readonly string[] = []): Promise<Query> {
    const isLong = this.cluster && (query.source.size ?? 0) > this.cluster.maxNamedQueries;
    return isLong ? this.store(query, false, also) : query;
  }

  async upload(fields: readonly Field[], batches: Batches): Promise<Query> {
    const table = this.name('table');
    const columns = new Map(fields.map(({ name }) => [name, this.name(name)]));
    const named = fields.map((field) => ({ ...field, name: columnIn({ columns }, field.name) }));
    const types = named.map(({ name, type }) => `${name} ${this.dialect.typeName(type)}`);
    this.observer.sql(`CREATE TABLE ${table} (${types.join(', ')});`);
    const counter = this.name('row_order');
    return this.scan(table, columns, await this.database.upload(table, named, batches, counter), counter);
  }

  /** The same rows, ordered by their row number alone. `also` are columns to keep besides the fields'. */
  async withRowNumbers(query: Query, also: readonly string[] = []): Promise<Query> {
    if (query.order.isRowNumber) return query;
    // A window over all the rows would gather them in one partition.
    if (this.isPartitioned) {
      const stored = (also.length === 0 && this.numbered.get(query)) || (await this.store(query, true, also));
      this.numbered.set(query, stored);
      return stored;
    }
    const { isPresorted } = query.order;
    const counter = this.name('row_order');
    const rowNumber = `row_number() OVER (${isPresorted ? '' : orderBy(query.order)}) - 1`;
    return {
      ...this.withColumns(query, [[counter, rowNumber]]),
      order: {
        keys: [],
        counter,
        bound: query.rows.count ?? query.order.bound,
        isPresorted,
        isRowNumber: true,
      },
      cost: query.cost + this.dialect.costs[isPresorted ? 'rowNumber' : 'store'],
    };
  }

  /** The same rows, ordered by a counter alone. */
  async withoutSortKeys(query: Query, also: readonly string[] = []): Promise<Query> {
    return query.order.keys.length === 0 ? query : this.withRowNumbers(query, also);
  }
}

/** Of a size such as `1GB` or `512 MiB`. */
function bytesIn(size: string): number {
  const [, prefix = 'K', binary] = /([KMGT])(I?)B$/.exec(size.toUpperCase()) ?? [];
  return Number.parseFloat(size) * (binary ? 1024 : 1000) ** ('KMGT'.indexOf(prefix) + 1);
}
