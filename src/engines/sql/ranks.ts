import type { WindowFunction } from '../../frame/expression/signatures.js';
import { joinSides } from './joins.js';
import { columnIn, partitionBy, type Query } from './query.js';
import type { Session } from './session.js';

/**
 * Ranks in a whole table that lies in partitions, and SQL for them. Only rows that tie have to meet: those of one run
 * are all as far from their place among their equals.
 */
export async function distributedRanks(
  session: Session,
  query: Query,
  name: Extract<WindowFunction, `${string}rank`>,
  ties: readonly string[],
): Promise<[Query, string]> {
  const numbered = await session.withRowNumbers(query, ties);
  const { counter } = numbered.order;
  const [run, end] = [session.name('run'), session.name('end_of_run')];
  const runs = session.withColumns({ ...numbered, cost: numbered.cost + session.dialect.costs.store }, [
    [run, `${counter} - row_number() OVER (${partitionBy(ties)}ORDER BY ${counter})`],
  ]);
  const rows = session.withColumns(runs, [
    [end, `${name === 'max_rank' ? 'max' : 'min'}(${counter}) OVER (${partitionBy([...ties, run])})`],
  ]);
  if (name !== 'dense_rank') return [rows, `${end} + 1`];

  const firsts = await session.withRowNumbers({
    ...session.where(rows, `${counter} = ${end}`),
    columns: new Map([['first', end]]),
  });
  const right = { query: { ...firsts, columns: new Map([[run, firsts.order.counter]]) }, columns: [end] };
  const left = { query: rows, columns: [end] };
  const joined = await joinSides(session, left, right, { type: 'left', missingMatches: false }, true);
  return [{ ...joined, columns: rows.columns }, `${columnIn(joined, run)} + 1`];
}
