// Relations as tables in memory. On a cluster, summaries of whole tables share one query and are never stored.
import type { Field } from '../../frame/expression/types.js';
import { project } from '../../frame/lowering.js';
import type { Relation, RelationOf } from '../../frame/relation.js';
import { columnOf, type Table, tableOf } from '../../frame/table/table.js';
import { withKnownType } from '../../frame/table/values.js';
import { memoryExecutor } from '../memory/executor.js';
import { type Grouping, groupingOf, hasComposites, withFloatSums } from './aggregates.js';
import type { CompileContext } from './compile-context.js';
import { withoutComposites } from './composite-aggregates.js';
import { NotSql } from './dialect.js';
import { noteTransfer, readAllRows } from './read-rows.js';
import type { Session } from './session.js';

/** A summary of a whole table, and the relation that was wanted, given its row. */
interface Summarised {
  readonly grouping: Grouping;
  around(row: Relation): Relation;
}

const COUNT: RelationOf<'aggregate'>['summaries'][number] = { name: 'count', args: [] };

export async function collectEach(
  compiler: CompileContext,
  relations: readonly Relation[],
): Promise<Table[]> {
  const { session } = compiler;
  const summaries: (Summarised | undefined)[] = [];
  for (const relation of relations)
    summaries.push(session.cluster && (await summarised(compiler, relation).catch(unlessNotSql)));
  const rows = await rowsOf(
    session,
    summaries.flatMap((summary) => summary?.grouping ?? []),
  ).catch(unlessNotSql);
  const tables: Table[] = [];
  for (const [index, relation] of relations.entries()) {
    const summary = summaries[index];
    const row = summary && rows?.get(summary.grouping);
    if (row) {
      const { fields } = summary.grouping.relation;
      tables.push(await memoryExecutor.collect(summary.around({ kind: 'table', table: row, fields })));
    } else {
      const { columns, rowCount } = await readAllRows(
        session,
        await compiler.compile(relation),
        relation.fields,
      );
      noteTransfer(session, rowCount, relation.fields, false);
      tables.push(tableOf(columns.map(withKnownType), rowCount));
    }
  }
  return tables;
}

function unlessNotSql(error: unknown): undefined {
  if (!(error instanceof NotSql)) throw error;
}

/** The rows are counted too, as the last summary. */
async function summarised(compiler: CompileContext, relation: Relation): Promise<Summarised | undefined> {
  if (relation.kind === 'project') {
    const inner = await summarised(compiler, relation.input);
    return inner && { ...inner, around: (row) => ({ ...relation, input: inner.around(row) }) };
  }
  if (relation.kind !== 'aggregate' || relation.keys.length > 0) return undefined;
  if (hasComposites(relation)) return summarised(compiler, withoutComposites(relation));
  const count: Field = { name: compiler.session.name('row_count'), type: 'integer' };
  const counting = {
    ...relation,
    summaries: [...relation.summaries, COUNT],
    fields: [...relation.fields, count],
  };
  return { grouping: await groupingOf(compiler, counting), around: (row) => project(row, relation.fields) };
}

async function rowsOf(session: Session, groupings: readonly Grouping[]): Promise<Map<Grouping, Table>> {
  const onlyCounts = ({ summaries }: Grouping) =>
    summaries.every(({ name, result }) => name === 'count' || result !== undefined);
  const passes = groupings.filter((grouping) => !onlyCounts(grouping));
  for (const grouping of groupings.filter(onlyCounts)) {
    const { rows } = grouping.rows;
    if (rows.count === undefined && !passes.some((pass) => pass.rows.rows === rows)) passes.push(grouping);
  }
  const tables = new Map<Grouping, Table>();
  const all = passes.length === 0 ? [] : [...(await inOneQuery(session, passes)).columns];
  for (const pass of passes) {
    const columns = all.splice(0, pass.summaries.length);
    pass.rows.rows.count = Number(columns.at(-1)?.vector.get(0));
    tables.set(pass, tableOf(columns, 1));
  }
  for (const grouping of groupings.filter((each) => !tables.has(each))) {
    const { count = 0 } = grouping.rows.rows;
    const cells = grouping.summaries.map(({ result = count }) => result);
    tables.set(
      grouping,
      tableOf(grouping.relation.fields.map((field, index) => columnOf(field, [cells[index] ?? null]))),
    );
  }
  return tables;
}

function inOneQuery(session: Session, groupings: readonly Grouping[]): Promise<Table> {
  return withFloatSums(session, groupings, (...queries) => {
    const sources = queries.map(({ source }) => source);
    const from = sources.map(({ name }) => name).join(' CROSS JOIN ');
    const columns = queries.flatMap((query) => [...query.columns.values()]);
    return session.readAll(
      { name: from, inputs: sources },
      `SELECT ${columns.join(', ')} FROM ${from}`,
      groupings.flatMap(({ relation }) => relation.fields),
    );
  });
}
