// What SQL cannot say runs on the memory engine, and its result goes back into the database.
import { columnsOf, type Typed } from '../../frame/expression/tree.js';
import { HIDDEN } from '../../frame/expression/type-errors.js';
import type { Field } from '../../frame/expression/types.js';
import type { Relation } from '../../frame/relation.js';
import { type Column, type Table, tableOf, vectorNamed } from '../../frame/table/table.js';
import { computeRelation } from '../memory/compute-relation.js';
import { evaluate } from '../memory/evaluate.js';
import type { CompileContext } from './compile-context.js';
import { columnIn, type Query } from './query.js';
import { readAllRows, readBatches } from './read-rows.js';
import type { Session } from './session.js';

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

  async function* batches(): AsyncIterable<Table> {
    for await (const batch of readBatches(session, query, fields)) {
      const rows = { rowCount: batch.rowCount, vector: async (name: string) => vectorNamed(batch, name) };
      const columns = [...batch.columns];
      for (const [value, field] of computed) columns.push({ ...field, vector: await evaluate(value, rows) });
      yield tableOf(columns, batch.rowCount);
    }
  }

  const stored = await session.upload([...fields, ...computed.values()], batches());
  return {
    query: { ...stored, columns: new Map(fields.map(({ name }) => [name, columnIn(stored, name)])) },
    columns: values.map((value) =>
      columnIn(stored, value.kind === 'column' ? value.name : (computed.get(value)?.name ?? '')),
    ),
  };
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
  let local = relation;
  if (relation.kind === 'join') {
    local = { ...relation, left: await fetched(relation.left), right: await fetched(relation.right) };
  } else if (relation.kind === 'aggregate') {
    const used = new Set(columnsOf([...relation.keys, ...relation.summaries.flatMap(({ args }) => args)]));
    const fields = relation.input.fields.filter(({ name }) => used.has(name));
    local = { ...relation, input: await fetched(relation.input, fields) };
  } else if ('input' in relation) {
    local = { ...relation, input: await fetched(relation.input) };
  }
  const rows = await computeRelation(local);
  const columns: Column[] = [];
  for (const field of relation.fields) columns.push({ ...field, vector: await rows.vector(field.name) });
  return session.upload(relation.fields, [tableOf(columns, rows.rowCount)]);
}
