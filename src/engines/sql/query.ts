import type { SortKey } from '../../frame/relation.js';

/** A table, or a named query over others. */
export interface Source {
  readonly name: string;
  readonly definition?: string;
  readonly inputs: readonly Source[];
  /** Those of its inputs of which it reads every row, if not all. */
  readonly readsAllOf?: readonly Source[];
  /** How many named queries it is made of, counting each as often as it is read. */
  readonly size?: number;
  /** A shorter definition, for when its deferred values have been computed. */
  readonly whenEvaluated?: string;
  /** Set where it is its one input with these columns added, each computed from its own row alone. */
  readonly rowValues?: readonly Value[];
}

export type Value = readonly [column: string, sql: string];

/** The order of the rows travels as columns, so that they are sorted only when they leave the database. */
export interface Order {
  readonly keys: readonly SortKey<string>[];
  /** Breaks the keys' ties: a whole number below `bound`, different in each row. */
  readonly counter: string;
  readonly bound: number;
  /** Whether the database gives the rows in this order unasked. Never so where they lie in partitions. */
  readonly isPresorted: boolean;
  /** Whether the counter is the row number, from 0. */
  readonly isRowNumber: boolean;
}

/** A compiled relation. */
export interface Query {
  readonly source: Source;
  /** The source's column for each field. Users' names never reach the SQL as they are. */
  readonly columns: ReadonlyMap<string, string>;
  readonly order: Order;
  /** Shared by queries that have the same rows, so that those are counted once. */
  readonly rows: { count?: number };
  /** Of a row, each time that it is read. See `Costs`. */
  readonly cost: number;
  /** Columns that might fail, and have yet to be computed in every row. */
  readonly unevaluated: readonly string[];
}

export function columnIn({ columns }: Pick<Query, 'columns'>, name: string): string {
  const column = columns.get(name);
  if (column === undefined) throw new Error(`no column "${name}"`);
  return column;
}

export function orderBy({ keys, counter }: Order, reversed = false): string {
  const terms = [...keys, { by: counter }].map(({ by, descending = false, missingFirst = false }) =>
    [
      by,
      descending !== reversed && 'DESC',
      by !== counter && `NULLS ${missingFirst !== reversed ? 'FIRST' : 'LAST'}`,
    ]
      .filter(Boolean)
      .join(' '),
  );
  return `ORDER BY ${terms.join(', ')}`;
}

/** Selects from the rows in their order. */
export function selectInOrder({ source, order }: Query, values: readonly string[]): string {
  return `SELECT ${values.join(', ')} FROM ${source.name}${order.isPresorted ? '' : ` ${orderBy(order)}`}`;
}

export function partitionBy(columns: readonly string[]): string {
  return columns.length === 0 ? '' : `PARTITION BY ${columns.join(', ')} `;
}

/** Every word in some SQL, and so every column that it reads. */
export function wordsIn(sql: string): string[] {
  return sql.match(/\w+/g) ?? [];
}

/** The named queries that a source rests on, each after those that it reads. */
export function definitionsOf(source: Source, found = new Set<Source>()): Set<Source> {
  if (found.has(source)) return found;
  for (const input of source.inputs) definitionsOf(input, found);
  return source.definition === undefined ? found : found.add(source);
}
