import type { Executor, Relation } from '../../frame/relation.js';
import {
  batchesOf,
  type Column,
  compactedTable,
  fieldsOf,
  type Table,
  tableOf,
} from '../../frame/table/table.js';
import { withKnownType } from '../../frame/table/values.js';
import { computeRelation } from './compute-relation.js';

/** As many as a row group of Parquet or Arrow has, which is then written with no copy. */
const BATCH_ROWS = 1 << 17;

/** Its columns may be selections. */
async function compute(relation: Relation): Promise<Table> {
  const rows = await computeRelation(relation);
  const columns: Column[] = [];
  for (const field of relation.fields)
    columns.push(withKnownType({ ...field, vector: await rows.vector(field.name) }));
  return tableOf(columns, rows.rowCount);
}

/** For a writer, which copies selections where it suits it. */
export async function* batchesToWrite(relation: Relation): AsyncGenerator<Table> {
  yield* batchesOf(await compute(relation), BATCH_ROWS);
}

/** Runs relations over tables in memory, a column at a time. */
export const memoryExecutor: Executor = {
  collect: async (relation) => compactedTable(await compute(relation)),
  async *batches(relation) {
    for await (const batch of batchesToWrite(relation)) yield compactedTable(batch);
  },
  count: async (relation) => (await computeRelation(relation)).rowCount,
  async materialise(relation) {
    const table = await compute(relation);
    return { kind: 'table', table, fields: fieldsOf(table) };
  },
};
