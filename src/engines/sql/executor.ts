import { project } from '../../frame/lowering.js';
import type { Executor, Relation } from '../../frame/relation.js';
import { emptyTable, fieldsOf, type Table, tableOf, takeRows } from '../../frame/table/table.js';
import { rowRange } from '../../frame/table/vector.js';
import { collectEach } from './collect.js';
import type { Compiler } from './compiler.js';
import type { Query } from './query.js';
import { FEW_ROWS, noteTransfer, readBatches } from './read-rows.js';

/** Runs relations as SQL. */
export function sqlExecutor(compiler: Compiler): Executor {
  const { session } = compiler;

  async function collect(relation: Relation): Promise<Table> {
    const [table = emptyTable(relation.fields)] = await collectEach(compiler, [relation]);
    return table;
  }

  /** Only all the values of a column tell its type. Those of unknown type are in memory as it is. */
  async function withKnownTypes(relation: Relation): Promise<Relation> {
    const unknown = relation.fields.filter(({ type }) => type === 'unknown');
    if (unknown.length === 0) return relation;
    const typed = await collect(project(relation, unknown));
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

  /** A value that cannot be computed fails its own step, even if a later one drops it. */
  async function evaluated(query: Query): Promise<Query> {
    const { cluster, deferred } = session;
    const live = new Set(query.columns.values());
    const forced = query.unevaluated.filter((column) => live.has(column));
    if (!cluster || deferred.areUrgent) {
      await session.count(query, forced);
      return { ...query, unevaluated: [] };
    }
    if (query.unevaluated.length === 0) return query;
    const all = `SELECT * FROM ${query.source.name}`;
    const select = forced.length === 0 ? all : `${all} WHERE ${cluster.evaluates(forced)}`;
    const source = { ...session.define(select, query.source), whenEvaluated: all };
    const later = { ...query, source, unevaluated: [] };
    deferred.add(later);
    return later;
  }

  async function evaluateNow(query: Query): Promise<void> {
    if (session.deferred.isWaiting(query.source))
      query.rows.count = await session.count({ ...query, rows: {} });
  }

  return {
    collect,
    async *batches(given) {
      const relation = await withKnownTypes(given);
      let count = 0;
      for await (const batch of readBatches(session, await compiler.compile(relation), relation.fields)) {
        if (count <= FEW_ROWS) noteTransfer(session, count + batch.rowCount, relation.fields, true);
        count += batch.rowCount;
        yield batch;
      }
    },
    count: async (relation) => session.count(await compiler.compile(relation)),
    async materialise(given, uses = 1) {
      const relation = await withKnownTypes(given);
      const query = await compiler.compile(relation);
      const isCostly = query.cost * uses >= session.dialect.costs.store;
      return compiler.relationOf(await (isCostly ? session.store(query) : evaluated(query)), relation.fields);
    },
    cluster: session.cluster && {
      knownCount: async (relation) => (await compiler.compile(relation)).rows.count,
      collectEach: (relations) => collectEach(compiler, relations),
      takeDeferred() {
        const queries = session.deferred.take();
        return async () => {
          for (const query of queries.toReversed()) await evaluateNow(query);
        };
      },
    },
  };
}
