import type { RelationOf } from '../../frame/relation.js';
import type { CompileContext } from './compile-context.js';
import { isComposite, withoutComposites } from './composite-aggregates.js';
import { type BasicSummary, NotSql, type SummaryInput, supported } from './dialect.js';
import { asKeys, requireComparable } from './keys.js';
import { partitionBy, type Query } from './query.js';
import type { Session } from './session.js';

interface Summary extends Omit<SummaryInput, 'counter'> {
  readonly name: BasicSummary;
}

const outOfScale = new Error('floats need a scale of their own');

const isFloatSum = ({ name, type }: Summary): boolean => name === 'sum' && type === 'float';

/** The groups are stored at once: they are few, and costly to find again. */
export async function aggregate(compiler: CompileContext, relation: RelationOf<'aggregate'>): Promise<Query> {
  const { session } = compiler;
  const keys = asKeys(relation.keys);
  const basic = relation.summaries.flatMap(({ name, args }) => {
    if (name === 'list') throw new NotSql('it makes lists');
    if (name !== 'first' && name !== 'count_present') requireComparable(args);
    return isComposite(name) ? [] : { name, args };
  });
  if (basic.length < relation.summaries.length) return compiler.compile(withoutComposites(relation));

  const values = [...keys, ...basic.flatMap(({ args }) => args.slice(0, 1))];
  const { query, columns } = await compiler.evaluate(relation.input, values);
  const valueColumns = columns.slice(keys.length).values();
  const summaries = basic.map(
    ({ name, args: [value, constant] }): Summary => ({
      name,
      value: (value && valueColumns.next().value) ?? '',
      type: value?.type ?? 'empty',
      constant: constant?.kind === 'literal' ? Number(constant.value) : 0,
    }),
  );
  const needsOrder = keys.length > 0 || summaries.some(({ name }) => name === 'first' || name === 'product');
  const rows = needsOrder ? session.withoutSortKeys(query) : query;
  const grouping = { relation, keys: columns.slice(0, keys.length), summaries };
  const { floatSums, fail } = session.dialect;
  if (!summaries.some(isFloatSum)) return group(session, rows, grouping, String);
  try {
    const otherwise = fail(session.database.messageFor(outOfScale));
    return await group(session, rows, grouping, (value) => floatSums.quick(value, otherwise));
  } catch (error) {
    if (error !== outOfScale) throw error;
    const scales = new Map(summaries.filter(isFloatSum).map(({ value }) => [value, session.name('scale')]));
    const partition = partitionBy(grouping.keys);
    const scaled = session.withColumns(
      rows,
      [...scales].map(([value, scale]) => [
        scale,
        floatSums.scale(value, (sql) => `${sql} OVER (${partition})`),
      ]),
    );
    return group(session, scaled, grouping, (value) => floatSums.scaled(value, scales.get(value) ?? ''));
  }
}

interface Grouping {
  readonly relation: RelationOf<'aggregate'>;
  readonly keys: readonly string[];
  readonly summaries: readonly Summary[];
}

function group(
  session: Session,
  { source, order }: Query,
  { relation: { fields }, keys, summaries }: Grouping,
  sumOfFloats: (value: string) => string,
): Promise<Query> {
  const { dialect } = session;
  const results = [
    ...keys,
    ...summaries.map((of) =>
      isFloatSum(of)
        ? sumOfFloats(of.value)
        : supported(dialect.summaries[of.name])({ ...of, counter: order.counter }),
    ),
  ];
  const columns = new Map(fields.map(({ name }) => [name, session.name(name)]));
  const counter = session.name('row_order');
  const list = [...columns.values()].map((column, index) => `${results[index]} AS ${column}`);
  const isOneRow = keys.length === 0;
  list.push(`${isOneRow ? 'count(*)' : `min(${order.counter})`} AS ${counter}`);
  const groupBy = isOneRow ? '' : ` GROUP BY ${keys.join(', ')}`;
  return session.store({
    source: session.define(`SELECT ${list.join(', ')} FROM ${source.name}${groupBy}`, source),
    columns,
    order: { keys: [], counter, bound: order.bound, isPresorted: isOneRow, isRowNumber: false },
    rows: {},
    cost: 0,
    unevaluated: [],
  });
}
