import type { RelationOf } from '../../frame/relation.js';
import type { CompileContext } from './compile-context.js';
import { type Query, selectInOrder } from './query.js';
import { FEW_ROWS } from './read-rows.js';
import type { Session } from './session.js';

export async function slice(
  compiler: CompileContext,
  { input, offset, limit }: RelationOf<'slice'>,
): Promise<Query> {
  const { session } = compiler;
  const query = await compiler.compile(input);
  // A LIMIT puts its rows in one partition.
  if (session.isPartitioned && (query.order.isRowNumber || offset + limit > FEW_ROWS))
    return byRowNumber(session, await session.withRowNumbers(query), offset, offset + limit);
  // An optimiser must not skip rows by their keys: an outer join would put missing values in their place.
  const keys = query.order.keys.map((key) =>
    key.missingFirst ? { ...key, by: session.dialect.optimiserBarrier(key.by) } : key,
  );
  const rows = selectInOrder({ ...query, order: { ...query.order, keys } }, ['*']);
  const range = `${Number.isFinite(limit) ? ` LIMIT ${limit}` : ''}${offset > 0 ? ` OFFSET ${offset}` : ''}`;
  const source = { ...session.define(rows + range, query.source), readsAllOf: [] };
  if (session.isPartitioned) return { ...query, source, rows: {}, cost: session.dialect.costs.store };
  // The rows are stored at once, or an optimiser might move the test of a later join ahead of the LIMIT.
  return session.store({ ...query, source, order: { ...query.order, isPresorted: true }, rows: {} });
}

function byRowNumber(session: Session, query: Query, start: number, end: number): Query {
  const { order, rows } = query;
  const counter = session.name('row_order');
  const bound = Math.max(0, Math.min(end, rows.count ?? order.bound) - start);
  const kept = session.where(query, `${order.counter} >= ${start} AND ${order.counter} < ${start + bound}`);
  return {
    ...session.withRowValues(kept, [[counter, `${order.counter} - ${start}`]]),
    order: { ...order, counter, bound },
    rows: rows.count === undefined ? {} : { count: bound },
    // Each reading of them would scan the whole table.
    cost: query.cost + session.dialect.costs.store,
  };
}
