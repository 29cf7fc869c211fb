import type { Typed } from '../../frame/expression/tree.js';
import type { Field } from '../../frame/expression/types.js';
import type { Relation, RelationOf } from '../../frame/relation.js';
import type { CompileContext } from './compile-context.js';
import { requireComparable } from './keys.js';
import type { Order, Query } from './query.js';
import type { Session } from './session.js';

/** Rows, and their columns that are to match. */
interface Side {
  readonly query: Query;
  readonly columns: readonly string[];
}

type Matching = Pick<RelationOf<'join'>, 'type' | 'missingMatches'>;

const MAX_BOUND = 2 ** 52;

export async function join(compiler: CompileContext, relation: RelationOf<'join'>): Promise<Query> {
  const { on, type } = relation;
  requireComparable(on.flat());
  const left = await compiler.evaluate(
    relation.left,
    on.map(([key]) => key),
  );
  const right = await compiler.evaluate(
    relation.right,
    on.map(([, key]) => key),
  );
  const { session } = compiler;
  const onlyFilters = type === 'semi' || type === 'anti';
  const matchesOnce =
    onlyFilters ||
    isGroupedBy(
      relation.right,
      on.map(([, key]) => key),
    ) ||
    (await hasDistinctKeys(session, right));
  return joinSides(session, left, right, relation, matchesOnce);
}

/** Whether the rows are groups, and these values have all their keys. */
function isGroupedBy(relation: Relation, values: readonly Typed[]): boolean {
  const isAmong = ({ name }: Field) => values.some((value) => value.kind === 'column' && value.name === name);
  if (relation.kind === 'aggregate') return relation.fields.slice(0, relation.keys.length).every(isAmong);
  if (relation.kind !== 'project') return false;
  const sources = relation.fields.flatMap((field, index) => (isAmong(field) && relation.values[index]) || []);
  return isGroupedBy(relation.input, sources);
}

async function hasDistinctKeys(session: Session, { query, columns }: Side): Promise<boolean> {
  if (columns.length === 0) return (await session.count(query)) <= 1;
  const groups = `SELECT count(*) AS size FROM ${query.source.name} GROUP BY ${columns.join(', ')}`;
  const select = `SELECT max(size), ${session.dialect.total('sum(size)', 'integer')} FROM (${groups}) AS groups_0`;
  const [largest, count] = (await session.row(query.source, select, ['integer', 'integer'])).map(Number);
  query.rows.count = count;
  return Number(largest) <= 1;
}

/** `matchesOnce` says that no left row has several matches, so that the left order is all that is needed. */
export async function joinSides(
  session: Session,
  leftSide: Side,
  rightSide: Side,
  { type, missingMatches }: Matching,
  matchesOnce: boolean,
): Promise<Query> {
  const { costs } = session.dialect;
  const keepsRight = type === 'right' || type === 'full';
  const needsRightOrder = keepsRight || !matchesOnce;
  let left = keepsRight ? await session.withoutSortKeys(leftSide.query, leftSide.columns) : leftSide.query;
  let right = needsRightOrder
    ? await session.withoutSortKeys(rightSide.query, rightSide.columns)
    : rightSide.query;
  const rightCount = session.cluster ? (right.rows.count ?? right.order.bound) : await session.count(right);
  if (needsRightOrder && (left.order.bound + 1) * right.order.bound > MAX_BOUND) {
    if (!session.cluster) await session.count(left);
    left = await session.withRowNumbers(left, leftSide.columns);
    right = await session.withRowNumbers(right, rightSide.columns);
  }

  // The two sides may stem from one table, and so share names.
  const brought = type === 'semi' || type === 'anti' ? [] : [...right.columns];
  const needed = [...brought.map(([, column]) => column), ...rightSide.columns, right.order.counter];
  const renamed = new Map([...new Set(needed)].map((column) => [column, session.name(column)]));
  const newName = (column = ''): string => renamed.get(column) ?? column;
  const list = [...renamed].map(([column, name]) => `${column} AS ${name}`).join(', ');
  const other = session.define(`SELECT ${list} FROM ${right.source.name}`, right.source);

  const equals = missingMatches ? 'IS NOT DISTINCT FROM' : '=';
  // Knowing the keys' ranges, an optimiser may filter by them, and merge that with earlier filters in any order.
  const rightKeys = rightSide.columns.map((key) => session.dialect.optimiserBarrier(newName(key)));
  const tests = leftSide.columns.map((key, index) => `${key} ${equals} ${rightKeys[index]}`);
  const from = `${left.source.name} ${session.dialect.joins[type]} ${other.name} ON ${tests.join(' AND ') || 'true'}`;
  const joined: Query = {
    source: {
      ...session.define(`SELECT * FROM ${from}`, left.source, other),
      // One side need not be read if the other is empty, or if nothing uses its columns.
      readsAllOf: type === 'left' || type === 'full' ? [left.source] : [],
    },
    columns: new Map([...left.columns, ...brought.map(([name, column]) => [name, newName(column)] as const)]),
    order: {
      ...left.order,
      isPresorted: false,
      isRowNumber: left.order.isRowNumber && type === 'left' && matchesOnce,
    },
    rows: type === 'left' && matchesOnce ? left.rows : {},
    cost:
      left.cost +
      costs.join +
      Math.min(1, rightCount / (left.order.bound + 1)) * (right.cost + 2 * costs.store),
    unevaluated: [...left.unevaluated, ...right.unevaluated.flatMap((column) => renamed.get(column) ?? [])],
  };
  return needsRightOrder
    ? withPairOrder(session, joined, { ...right.order, counter: newName(right.order.counter) })
    : joined;
}

/** One counter for both sides. Right rows with no match come after every left row. */
function withPairOrder(session: Session, joined: Query, right: Order): Query {
  const left = joined.order;
  const counter = session.name('row_order');
  const width = Math.max(1, right.bound);
  const pair = `coalesce(${left.counter}, ${left.bound}) * ${width} + coalesce(${right.counter}, 0)`;
  return {
    ...session.withColumns(joined, [[counter, pair]]),
    order: { ...left, counter, bound: (left.bound + 1) * width },
  };
}
