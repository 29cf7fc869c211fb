import type { Executor, Relation } from '../../frame/relation.js';
import { fieldsOf, type Table, tableOf, takeRows } from '../../frame/table/table.js';
import { withKnownType } from '../../frame/table/values.js';
import { rowRange } from '../../frame/table/vector.js';
import type { Compiler } from './compiler.js';
import { readAllRows, readBatches } from './memory-fallback.js';

/** Runs relations as SQL. */
export function sqlExecutor(compiler: Compiler): Executor {
  const { session } = compiler;

  async function collect(relation: Relation, fields = relation.fields): Promise<Table> {
    const { columns, rowCount } = await readAllRows(session, await compiler.compile(relation), fields);
    return tableOf(columns.map(withKnownType), rowCount);
  }

  /** Only all the values of a column tell its type. Those of unknown type are in memory as it is. */
  async function withKnownTypes(relation: Relation): Promise<Relation> {
    const unknown = relation.fields.filter(({ type }) => type === 'unknown');
    if (unknown.length === 0) return relation;
    const typed = await collect(relation, unknown);
    const replacing = <Old extends { name: string }, New extends { name: string }>(
      all: readonly Old[],
      some: readonly New[],
    ) => all.map((old) => some.find(({ name }) => name === old.name) ?? old);
    async function* batches(): AsyncIterable<Table> {
      let start = 0;
      for await (const { columns, rowCount } of readBatches(
        session,
        await compiler.compile(relation),
        relation.fields,
      )) {
        yield tableOf(
          replacing(columns, takeRows(typed, rowRange(start, start + rowCount)).columns),
          rowCount,
        );
        start += rowCount;
      }
    }
    const fields = replacing(relation.fields, fieldsOf(typed));
    return compiler.relationOf(await session.upload(fields, batches()), fields);
  }

  return {
    collect: (relation) => collect(relation),
    async *batches(given) {
      const relation = await withKnownTypes(given);
      yield* readBatches(session, await compiler.compile(relation), relation.fields);
    },
    count: async (relation) => session.count(await compiler.compile(relation)),
    async materialise(given, uses = 1) {
      const relation = await withKnownTypes(given);
      const query = await compiler.compile(relation);
      if (query.cost * uses >= session.dialect.costs.store)
        return compiler.relationOf(await session.store(query), relation.fields);
      // A value that cannot be computed fails its own step, even if a later one drops it.
      const live = new Set(query.columns.values());
      await session.count(
        query,
        query.unevaluated.filter((column) => live.has(column)),
      );
      return compiler.relationOf({ ...query, unevaluated: [] }, relation.fields);
    },
  };
}
