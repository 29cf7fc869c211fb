import type { Cell, ColumnType, Field } from '../../frame/expression/types.js';
import type { Observer } from '../engine.js';
import type { Batches, Database } from './database.js';
import type { Dialect } from './dialect.js';
import {
  columnIn,
  definitionsOf,
  orderBy,
  type Query,
  type Source,
  selectInOrder,
  type Value,
} from './query.js';

/** Names things, and runs the statements that compiled queries need. */
export class Session {
  private names = 0;

  constructor(
    readonly database: Database,
    readonly dialect: Dialect,
    readonly observer: Observer,
  ) {}

  /** A new identifier that recalls `label`, and needs no quotes. */
  name(label: string): string {
    const words = label.toLowerCase().match(/[a-z][a-z\d]*/g) ?? ['column'];
    return `${words.join('_').slice(0, 40)}_${++this.names}`;
  }

  define(definition: string, ...inputs: Source[]): Source {
    const name = this.name('rows');
    this.observer.sql(`${name} AS (${definition})`);
    return { name, definition, inputs };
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
    return { ...query, source: { ...this.withColumns(query, rowValues).source, rowValues } };
  }

  /** A SELECT, with the named queries that it reads. */
  statement(source: Source, select: string, around = (sql: string): string => sql): string {
    this.observer.sql(`${around(select)};`);
    return around(this.withDefinitions(source, select));
  }

  private withDefinitions(source: Source, select: string): string {
    const definitions = [...definitionsOf(source)].map(({ name, definition }) =>
      this.dialect.namedQuery(name, definition ?? ''),
    );
    return definitions.length === 0 ? select : `WITH ${definitions.join(',\n')}\n${select}`;
  }

  /** The first row of a SELECT. */
  async row(source: Source, select: string, types: readonly ColumnType[]): Promise<Cell[]> {
    const fields = types.map((type, index) => ({ name: String(index), type }));
    const { columns } = await this.database.readAll(this.statement(source, select), fields);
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

  /** Computes the rows once. They are sorted only on request. */
  async store(query: Query, sorted = query.order.isPresorted): Promise<Query> {
    const { source, order, columns } = query;
    const table = this.name('table');
    const ordering = sorted ? [] : [...order.keys.map(({ by }) => by), order.counter];
    const kept = [...new Set([...columns.values(), ...ordering])];
    if (kept.length === 0) kept.push(order.counter);
    const select = sorted ? selectInOrder(query, kept) : `SELECT ${kept.join(', ')} FROM ${source.name}`;
    this.observer.sql(`CREATE TABLE ${table} AS ${select};`);
    const count = await this.database.store(table, this.withDefinitions(source, select));
    query.rows.count = count;
    if (sorted) return this.scan(table, columns, count, this.name('row_order'));
    const stored = { name: table, inputs: [] };
    this.database.dropWith(stored, table);
    return { ...query, source: stored, cost: 0, unevaluated: [] };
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

  /** The same rows, ordered by their row number alone. */
  withRowNumbers(query: Query): Query {
    if (query.order.isRowNumber) return query;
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
  withoutSortKeys(query: Query): Query {
    return query.order.keys.length === 0 ? query : this.withRowNumbers(query);
  }
}
