import type { Cell } from '../../frame/expression/types.js';
import type { RelationOf } from '../../frame/relation.js';
import type { CompileContext } from './compile-context.js';
import { isComposite, withoutComposites } from './composite-aggregates.js';
import { type BasicSummary, NotSql, type SummaryInput, supported } from './dialect.js';
import { asKeys, requireComparable } from './keys.js';
import { partitionBy, type Query } from './query.js';
import type { Session } from './session.js';
import { BITMAP_BYTES, bitsAt, MAX_GATHERED_VALUES, quantiles } from './staged-summaries.js';

interface Summary extends Omit<SummaryInput, 'counter'> {
  readonly name: BasicSummary;
  /** Set where it has been found already. */
  readonly result?: Cell;
}

const unusualFloats = new Error('these floats need a slower sum');

const isFloatSum = ({ name, type }: Summary): boolean => name === 'sum' && type === 'float';

type Aggregate = RelationOf<'aggregate'>;

/** An aggregate whose keys and arguments are columns. */
export interface Grouping {
  readonly relation: Aggregate;
  readonly rows: Query;
  readonly keys: readonly string[];
  readonly summaries: readonly Summary[];
}

/** The groups are stored at once: they are few, and costly to find again. A cluster waits until the step ends. */
export async function aggregate(compiler: CompileContext, relation: Aggregate): Promise<Query> {
  const { session } = compiler;
  if (hasComposites(relation)) return compiler.compile(withoutComposites(relation));
  const grouping = await groupingOf(compiler, relation);
  if (session.cluster && !grouping.summaries.some(isFloatSum)) return group(session, grouping, String);
  return withFloatSums(session, [grouping], (groups) => session.store(groups));
}

/** Throws `NotSql` for summaries that SQL cannot give. */
export function hasComposites({ summaries }: Aggregate): boolean {
  for (const { name, args } of summaries) {
    if (name === 'list') throw new NotSql('it makes lists');
    if (name !== 'first' && name !== 'count_present') requireComparable(args);
  }
  return summaries.some(({ name }) => isComposite(name));
}

/** For an aggregate with no composites. */
export async function groupingOf(compiler: CompileContext, relation: Aggregate): Promise<Grouping> {
  const { session } = compiler;
  const keys = asKeys(relation.keys);
  const basic = relation.summaries.flatMap(({ name, args }) => {
    if (name === 'list' || isComposite(name)) return [];
    supported(session.dialect.summaries[name]);
    return { name, args };
  });
  const values = [...keys, ...basic.flatMap(({ args }) => args.slice(0, 1))];
  // Spark makes a Java method of each count, but one of all the columns together, which may be too long to compile.
  const onlyCounts =
    session.cluster && keys.length === 0 && basic.every(({ name }) => name.startsWith('count'));
  const counted = basic.flatMap(({ name, args }) => (onlyCounts && name === 'count_present' ? args : []));
  const { query, columns } = await compiler.evaluate(relation.input, values, [], new Set(counted));
  const valueColumns = columns.slice(keys.length).values();
  const summaries = basic.map(
    ({ name, args: [value, constant] }): Summary => ({
      name,
      value: (value && valueColumns.next().value) ?? '',
      type: value?.type ?? 'empty',
      constant: constant?.kind === 'literal' ? Number(constant.value) : 0,
    }),
  );
  // On a cluster, the counter also tells which of 0 and -0 is the extreme.
  const followsOrder = ({ name, type }: Summary): boolean =>
    name === 'first' ||
    name === 'product' ||
    (session.isPartitioned && type === 'float' && (name === 'min' || name === 'max'));
  const needsOrder = keys.length > 0 || summaries.some(followsOrder);
  const rows = needsOrder ? await session.withoutSortKeys({ ...query, columns: new Map() }, columns) : query;
  if (session.isPartitioned && keys.length === 0)
    return { relation, rows, keys: [], summaries: await withStagedResults(session, rows, summaries) };
  return { relation, rows, keys: columns.slice(0, keys.length), summaries };
}

async function withStagedResults(
  session: Session,
  rows: Query,
  summaries: readonly Summary[],
): Promise<Summary[]> {
  const results = new Map<Summary, Cell | undefined>();
  const gathered = new Set<string>();
  const isLarge = (rows.rows.count ?? rows.order.bound) > MAX_GATHERED_VALUES;
  for (const summary of summaries) {
    const { name, value, constant } = summary;
    if (results.has(summary)) continue;
    if (name === 'bits_at' && constant > BITMAP_BYTES)
      results.set(summary, await bitsAt(session, rows, summary));
    else if (name === 'quantile' && isLarge) {
      const same = summaries.filter((other) => other.name === name && other.value === value);
      const found = await quantiles(
        session,
        rows,
        value,
        same.map((each) => each.constant),
      );
      for (const [index, each] of same.entries()) results.set(each, found[index]);
    } else if (name === 'quantile' || name === 'product') gathered.add(name);
  }
  for (const name of gathered)
    session.observer.gathers?.(`a ${name} with no groups takes a whole column in order`);
  return summaries.map((summary) => ({ ...summary, result: results.get(summary) }));
}

/** `run` computes the groups. It is called again if their floats turn out to be unusual. */
export async function withFloatSums<Result>(
  session: Session,
  groupings: readonly Grouping[],
  run: (...groups: Query[]) => Promise<Result>,
): Promise<Result> {
  const { floatSums, fail } = session.dialect;
  const quick = (value: string) => floatSums.quick(value, fail(session.database.messageFor(unusualFloats)));
  try {
    return await run(...groupings.map((grouping) => group(session, grouping, quick)));
  } catch (error) {
    if (error !== unusualFloats) throw error;
  }
  const groups: Query[] = [];
  for (const grouping of groupings) groups.push(await withGeneralSums(session, grouping));
  return run(...groups);
}

async function withGeneralSums(session: Session, grouping: Grouping): Promise<Query> {
  const { general } = session.dialect.floatSums;
  const { keys, summaries } = grouping;
  const floats = summaries.filter(isFloatSum).map(({ value }) => value);
  if (floats.length === 0) return group(session, grouping, String);
  if ('inOrder' in general) {
    const values = summaries.flatMap(({ value }) => value || []);
    const rows = await session.withoutSortKeys(grouping.rows, [...keys, ...values]);
    if (session.isPartitioned && keys.length === 0)
      session.observer.gathers?.('the sum of these floats depends on the order of the whole column');
    return group(session, { ...grouping, rows }, (value) => general.inOrder(value, rows.order.counter));
  }
  const scales = new Map(floats.map((value) => [value, session.name('scale')]));
  const rows = session.withColumns(
    grouping.rows,
    [...scales].map(([value, scale]) => [scale, general.scale(value, partitionBy(keys))]),
  );
  return group(session, { ...grouping, rows }, (value) => general.scaled(value, scales.get(value) ?? ''));
}

function group(
  session: Session,
  { relation: { fields }, rows: { source, order }, keys, summaries }: Grouping,
  sumOfFloats: (value: string) => string,
): Query {
  const { dialect } = session;
  const sqlOf = (of: Summary, { type }: Pick<Summary, 'type'> = of): string => {
    if (of.result !== undefined) return session.database.redact(dialect.literal(of.result, type));
    if (isFloatSum(of)) return sumOfFloats(of.value);
    return supported(dialect.summaries[of.name])({ ...of, counter: order.counter });
  };
  const results = [...keys, ...summaries.map((of, index) => sqlOf(of, fields[keys.length + index]))];
  const columns = new Map(fields.map(({ name }) => [name, session.name(name)]));
  const counter = session.name('row_order');
  const list = [...columns.values()].map((column, index) => `${results[index]} AS ${column}`);
  const isOneRow = keys.length === 0;
  list.push(`${isOneRow ? 'count(*) * 0' : `min(${order.counter})`} AS ${counter}`);
  const groupBy = isOneRow ? '' : ` GROUP BY ${keys.join(', ')}`;
  return {
    source: session.define(`SELECT ${list.join(', ')} FROM ${source.name}${groupBy}`, source),
    columns,
    order: {
      keys: [],
      counter,
      bound: isOneRow ? 1 : order.bound,
      isPresorted: isOneRow && !session.isPartitioned,
      isRowNumber: isOneRow,
    },
    rows: isOneRow ? { count: 1 } : {},
    cost: dialect.costs.store,
    unevaluated: [],
  };
}
