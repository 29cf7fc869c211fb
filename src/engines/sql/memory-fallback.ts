// What SQL cannot say runs on the memory engine, and its result goes back into the database.
import { columnsOf, type Typed } from '../../frame/expression/tree.js';
import { HIDDEN } from '../../frame/expression/type-errors.js';
import type { Field } from '../../frame/expression/types.js';
import type { Relation, RelationOf } from '../../frame/relation.js';
import { type Column, type Table, tableOf, vectorNamed } from '../../frame/table/table.js';
import { compacted } from '../../frame/table/vector.js';
import { computeRelation } from '../memory/compute-relation.js';
import { evaluate } from '../memory/evaluate.js';
import type { CompileContext } from './compile-context.js';
import { joinSides } from './joins.js';
import { columnIn, type Query } from './query.js';
import { readAllRows, readBatches } from './read-rows.js';
import type { Session } from './session.js';

const COUNTER: Field = { name: `${HIDDEN}counter`, type: 'integer' };

/** As `withValues`, a batch at a time. */
export async function withValuesInMemory(
  session: Session,
  query: Query,
  fields: readonly Field[],
  values: readonly Typed[],
  reason: string,
): Promise<{ query: Query; columns: string[] }> {
  session.observer.inMemory(reason, true);
  const computed = new Map<Typed, Field>();
  for (const value of values)
    if (value.kind !== 'column')
      computed.set(value, { name: HIDDEN + session.name('value'), type: value.type });

  const read = session.cluster ? withCounter(query, fields, [...computed.keys()]) : { query, fields };
  const kept = session.cluster ? [COUNTER] : fields;

  async function* batches(): AsyncIterable<Table> {
    // Rows that find their way back by the counter may come in any order.
    const order = { ...query.order, isPresorted: query.order.isPresorted || session.cluster !== undefined };
    for await (const batch of readBatches(session, { ...read.query, order }, read.fields)) {
      const rows = { rowCount: batch.rowCount, vector: async (name: string) => vectorNamed(batch, name) };
      const columns = batch.columns.slice(0, kept.length);
      for (const [value, field] of computed) columns.push({ ...field, vector: await evaluate(value, rows) });
      yield tableOf(columns, batch.rowCount);
    }
  }

  const stored = await session.upload([...kept, ...computed.values()], batches());
  const all = session.cluster ? await joinedBack(session, query, stored) : stored;
  return {
    query: { ...all, columns: new Map(fields.map(({ name }) => [name, columnIn(all, name)])) },
    columns: values.map((value) =>
      columnIn(all, value.kind === 'column' ? value.name : (computed.get(value)?.name ?? '')),
    ),
  };
}

/** All that has to leave a cluster: the counter, and the columns that the values read. */
function withCounter(query: Query, fields: readonly Field[], values: readonly Typed[]) {
  return {
    query: { ...query, columns: new Map([...query.columns, [COUNTER.name, query.order.counter]]) },
    fields: [COUNTER, ...fieldsReadBy(fields, values)],
  };
}

function fieldsReadBy(fields: readonly Field[], values: readonly Typed[]): Field[] {
  const used = new Set(columnsOf(values));
  return fields.filter(({ name }) => used.has(name));
}

/** Gives each row the columns that were computed for its counter. */
function joinedBack(session: Session, query: Query, computed: Query): Promise<Query> {
  const columns = new Map([...computed.columns].filter(([name]) => name !== COUNTER.name));
  const left = { query, columns: [query.order.counter] };
  const right = { query: { ...computed, columns }, columns: [columnIn(computed, COUNTER.name)] };
  return joinSides(session, left, right, { type: 'left', missingMatches: false }, true);
}

/** As `computeInMemory`, with only the columns that the window reads. */
async function windowInMemory(compiler: CompileContext, relation: RelationOf<'window'>): Promise<Query> {
  const { session } = compiler;
  const { input, args, partition, ties } = relation;
  const rows = await compiler.compile(input);
  const { query, fields } = withCounter(rows, input.fields, [...args, ...partition, ...ties]);
  const added = relation.fields.slice(input.fields.length);
  const table = await readAllRows(session, query, fields);
  const local: Relation = {
    ...relation,
    input: { kind: 'table', fields, table },
    fields: [...fields, ...added],
  };
  return joinedBack(session, rows, await uploaded(session, local, [COUNTER, ...added]));
}

async function uploaded(session: Session, local: Relation, fields: readonly Field[]): Promise<Query> {
  const rows = await computeRelation(local);
  const columns: Column[] = [];
  for (const field of fields) columns.push({ ...field, vector: compacted(await rows.vector(field.name)) });
  return session.upload(fields, [tableOf(columns, rows.rowCount)]);
}

/** For a node that needs all the rows of its inputs at once. */
export async function computeInMemory(
  compiler: CompileContext,
  relation: Relation,
  reason: string,
): Promise<Query> {
  const { session } = compiler;
  const fetched = async (input: Relation, fields = input.fields): Promise<Relation> => ({
    kind: 'table',
    fields,
    table: await readAllRows(session, await compiler.compile(input), fields),
  });
  session.observer.inMemory(reason, false);
  if (session.cluster && relation.kind === 'window') return windowInMemory(compiler, relation);
  let local = relation;
  if (relation.kind === 'join') {
    local = { ...relation, left: await fetched(relation.left), right: await fetched(relation.right) };
  } else if (relation.kind === 'aggregate') {
    const values = [...relation.keys, ...relation.summaries.flatMap(({ args }) => args)];
    local = {
      ...relation,
      input: await fetched(relation.input, fieldsReadBy(relation.input.fields, values)),
    };
  } else if ('input' in relation) {
    local = { ...relation, input: await fetched(relation.input) };
  }
  return uploaded(session, local, relation.fields);
}
