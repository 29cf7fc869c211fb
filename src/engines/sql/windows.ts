import {
  type AggregateFunction,
  isAggregateFunction,
  isRollingFunction,
  type RollingFunction,
  type WindowFunction,
} from '../../frame/expression/signatures.js';
import type { Field } from '../../frame/expression/types.js';
import type { RelationOf } from '../../frame/relation.js';
import { constantAt } from '../memory/scalar.js';
import { collectEach } from './collect.js';
import type { CompileContext } from './compile-context.js';
import { isOpaque, NotSql } from './dialect.js';
import { joinSides } from './joins.js';
import { asKeys, requireComparable } from './keys.js';
import { columnIn, orderBy, partitionBy, type Query } from './query.js';
import { distributedRanks } from './ranks.js';
import { Rolling } from './rolling.js';
import type { Session } from './session.js';

type Window = RelationOf<'window'>;

const SO_FAR = 'ROWS UNBOUNDED PRECEDING';

export async function window(compiler: CompileContext, relation: Window): Promise<Query> {
  const { session } = compiler;
  const { input, name, args, partition, ties, frame, fields } = relation;
  const field = fields[input.fields.length] ?? { name: '', type: 'empty' };
  requireComparable([...partition, ...ties]);
  if (isAggregateFunction(name)) return withSummary(compiler, relation, name, field);
  if (name === 'running_sum' && args[0]?.type === 'float')
    throw new NotSql('a running sum of floats has to be added up row by row');
  if (isRollingFunction(name) && isOpaque(field.type)) throw new NotSql('only its values tell their type');

  if (name === 'row_order' || (name === 'row_number' && partition.length === 0)) {
    const rows = await compiler.compile(input);
    const numbered = await (name === 'row_order'
      ? session.withoutSortKeys(rows)
      : session.withRowNumbers(rows));
    const counted = withField(session, numbered, field, `${numbered.order.counter} + 1`);
    session.counters.add(columnIn(counted, field.name));
    return counted;
  }

  const { query, columns } = await compiler.evaluate(input, [
    ...asKeys(partition),
    ...(session.isPartitioned ? asKeys(ties) : ties),
    ...args.slice(0, isRollingFunction(name) ? 2 : 1),
  ]);
  const isWholeTable = session.isPartitioned && partition.length === 0;
  if (isWholeTable && (name === 'rank' || name === 'max_rank' || name === 'dense_rank')) {
    const [rows, rank] = await distributedRanks(session, query, name, columns);
    return withField(session, rows, field, rank);
  }
  const gathering = (rows: Query, sql: string): Query => {
    const what = isRollingFunction(name) ? 'a rolling function' : name.replace('_', ' ');
    if (isWholeTable)
      session.observer.gathers?.(`${what} with no groups follows the order of the whole table`);
    return withField(session, rows, field, sql);
  };
  const within = partitionBy(columns.splice(0, partition.length));
  const shuffled = {
    ...query,
    order: { ...query.order, isPresorted: false },
    cost: query.cost + session.dialect.costs.store,
  };
  const forwards = within + orderBy(query.order);
  if (name === 'rank' || name === 'max_rank' || name === 'dense_rank') {
    const [starts, run] = [session.name('starts'), session.name('run')];
    const differs = columns
      .map((tie) => ` OR ${tie} IS DISTINCT FROM lag(${tie}) OVER (${forwards})`)
      .join('');
    const marked = session.withColumns(shuffled, [[starts, `row_number() OVER (${forwards}) = 1${differs}`]]);
    const runs = session.withColumns(marked, [
      [run, `count(CASE WHEN ${starts} THEN 1 END) OVER (${forwards} ${SO_FAR})`],
    ]);
    const byRun = `OVER (${within}ORDER BY ${run})`;
    const ranks = { rank: `rank() ${byRun}`, max_rank: `count(*) ${byRun}`, dense_rank: run };
    return withField(session, runs, field, ranks[name]);
  }
  const [value = '', second = ''] = columns;
  if (isRollingFunction(name)) {
    const rolling = new Rolling(session, shuffled, forwards, frame);
    const sql = rolling.sql(name, field.type, value, second);
    return gathering(rolling.query, sql);
  }
  const n = Number(constantAt(args, 1));
  const backwards = within + orderBy(query.order, true);
  const wholeGroup = `${n > 0 ? forwards : backwards} ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING`;
  const functions: Record<
    Exclude<WindowFunction, `${string}rank` | RollingFunction | 'row_order'>,
    string
  > = {
    row_number: `row_number() OVER (${forwards})`,
    lag: `${n < 0 ? 'lead' : 'lag'}(${value}, ${Math.abs(n)}) OVER (${forwards})`,
    nth_value: `nth_value(${value}, ${Math.abs(n)}) OVER (${wholeGroup})`,
    fill_down: `${session.dialect.lastPresent(value)} OVER (${forwards} ${SO_FAR})`,
    fill_up: `${session.dialect.lastPresent(value)} OVER (${backwards} ${SO_FAR})`,
    running_sum: session.dialect.total(`sum(${value}) OVER (${forwards} ${SO_FAR})`, field.type),
  };
  return gathering(shuffled, functions[name]);
}

function withField(session: Session, query: Query, { name, type }: Field, sql: string): Query {
  const column = session.name(name);
  // The standard leaves open how wide a row number or a rank is.
  const value = type === 'integer' ? `CAST(${sql} AS ${session.dialect.typeName(type)})` : sql;
  return {
    ...session.withColumns(query, [[column, value]]),
    columns: new Map([...query.columns, [name, column]]),
  };
}

/** Aggregates and joins, which needs no sort, and sums floats as an aggregate does. */
async function withSummary(
  compiler: CompileContext,
  { input: given, args, partition }: Window,
  name: AggregateFunction,
  field: Field,
): Promise<Query> {
  const { session } = compiler;
  // The rows are read twice.
  const lazy = await compiler.compile(given);
  const rows = lazy.cost >= session.dialect.costs.store ? await session.store(lazy) : lazy;
  const input = compiler.relationOf(rows, given.fields);
  const keyFields = partition.map(({ type }, index) => ({ name: `key ${index}`, type }));
  const fields = [...keyFields, field];
  const summary = { kind: 'aggregate', input, keys: partition, summaries: [{ name, args }], fields } as const;
  if (partition.length === 0 && !isOpaque(field.type)) {
    const [table] = await collectEach(compiler, [summary]);
    const cell = table?.columns[0]?.vector.get(0) ?? null;
    return withField(
      session,
      rows,
      field,
      session.database.redact(session.dialect.literal(cell, field.type)),
    );
  }
  const groups = await compiler.compile(summary);
  const result = columnIn(groups, field.name);
  const right = {
    query: { ...groups, columns: new Map([[field.name, result]]) },
    columns: keyFields.map((key) => columnIn(groups, key.name)),
  };
  const left = await compiler.evaluate(input, partition);
  return joinSides(session, left, right, { type: 'left', missingMatches: true }, true);
}
