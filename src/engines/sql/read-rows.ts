// Brings rows from the database into memory.
import { runError } from '../../errors.js';
import type { Field } from '../../frame/expression/types.js';
import { emptyTable, type Table, tableOf, takeRows } from '../../frame/table/table.js';
import { rowRange } from '../../frame/table/vector.js';
import { counted, grouped } from '../../messages.js';
import { columnIn, type Query, selectInOrder } from './query.js';
import type { Session } from './session.js';

export const BATCH_ROWS = 65_536;
/** So many rows fit in one task of a cluster, and in memory here. */
export const FEW_ROWS = 10_000;
const CELL_BYTES = 8;
/** The rows as they arrive, the table, a function's own copy of it, and its result. */
const COPIES = 4;

function selectAll(query: Query, fields: readonly Field[]): string {
  const columns = fields.map(({ name }) => columnIn(query, name));
  return selectInOrder(query, columns.length > 0 ? columns : ['1']);
}

/** The rows in their order. Columns of type `unknown` stay so. */
export async function* readBatches(
  session: Session,
  query: Query,
  fields: readonly Field[],
): AsyncIterable<Table> {
  const { endedEarly } = session.database;
  const expected = endedEarly && (await session.count(query));
  const statement = session.statement(query.source, selectAll(query, fields));
  const atMost = query.rows.count ?? query.order.bound;
  let count = 0;
  for await (const batch of session.database.read(statement, fields, BATCH_ROWS, atMost)) {
    count += batch.rowCount;
    if (batch.rowCount > 0) yield batch;
  }
  if (endedEarly && count !== expected) {
    // An error ended the stream. Computing the rows again tells which.
    await session.store(query, true);
    throw endedEarly();
  }
  query.rows.count = count;
  session.deferred.noteRead(query.source);
}

/** From a cluster, rows that would not fit are refused. */
export async function readAllRows(session: Session, query: Query, fields: readonly Field[]): Promise<Table> {
  if (session.cluster) {
    const few = await readIfFew(session, query, fields);
    if (few) return few;
    await requireRoom(session, query, fields);
  }
  return session.readAll(query.source, selectAll(query, fields), fields);
}

/** For rows that a step or a check asked for, of which the log may not have heard. */
export function noteTransfer(
  session: Session,
  count: number,
  fields: readonly Field[],
  inBatches: boolean,
): void {
  if (!session.cluster || count <= FEW_ROWS) return;
  const what = `over ${counted(FEW_ROWS, 'row')} of ${counted(fields.length, 'column')}`;
  session.observer.inMemory(`${what} come from the cluster`, inBatches);
}

/** A LIMIT spares a cluster the pass in which it samples the rows for a sort. */
async function readIfFew(
  session: Session,
  query: Query,
  fields: readonly Field[],
): Promise<Table | undefined> {
  const { source, order, rows } = query;
  const read = (select: string, limit: number, wanted: readonly Field[]) =>
    session.database.readAll(session.statement(source, `${select} LIMIT ${limit}`), wanted);
  if (rows.count !== undefined && rows.count > FEW_ROWS) return undefined;
  if (rows.count === undefined || order.keys.length > 0) {
    const table = await read(selectAll(query, fields), FEW_ROWS + 1, fields);
    if (table.rowCount > FEW_ROWS) return undefined;
    rows.count = table.rowCount;
    session.deferred.noteRead(source);
    return table;
  }
  if (rows.count === 0) return emptyTable(fields);
  // With no ORDER BY, the scan stops once it has found them all.
  const columns = [...fields.map(({ name }) => columnIn(query, name)), order.counter];
  const table = await read(`SELECT ${columns.join(', ')} FROM ${source.name}`, rows.count, [
    ...fields,
    { name: order.counter, type: 'integer' },
  ]);
  const counterOf = (row: number) => Number(table.columns.at(-1)?.vector.get(row));
  const sorted = rowRange(0, table.rowCount).toSorted((a, b) => counterOf(a) - counterOf(b));
  return takeRows(tableOf(table.columns.slice(0, -1), table.rowCount), sorted);
}

async function requireRoom(session: Session, query: Query, fields: readonly Field[]): Promise<void> {
  const lengths = fields
    .filter(({ type }) => type === 'string')
    .map(({ name }) => `sum(octet_length(${columnIn(query, name)}))`);
  const sizes =
    lengths.length === 0
      ? [await session.count(query)]
      : await session.row(
          query.source,
          `SELECT count(*), ${lengths.join(', ')} FROM ${query.source.name}`,
          new Array(lengths.length + 1).fill('integer'),
        );
  const [count = 0, ...textBytes] = sizes.map(Number);
  query.rows.count = count;
  const bytes = COPIES * textBytes.reduce((sum, each) => sum + each, count * fields.length * CELL_BYTES);
  if (bytes <= session.memoryBytes) return;
  const megabytes = (size: number) => `${grouped(Math.ceil(size / 1e6))} MB`;
  throw runError(
    `this would bring ${counted(count, 'row')} from the cluster into memory at once, which takes about ${megabytes(bytes)}; the limit is ${megabytes(session.memoryBytes)}`,
    {
      hint: 'filter, select or aggregate first; give a function of your own "batch: true"; or, if this machine has the room, raise "memory_limit" on the stage',
    },
  );
}
