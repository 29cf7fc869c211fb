import type { Executor, Relation } from '../../frame/relation.js';
import { batchesOf, type Column, fieldsOf, type Table, tableOf } from '../../frame/table/table.js';
import { withKnownType } from '../../frame/table/values.js';
import { computeRelation } from './compute-relation.js';

/** As many as a row group of Parquet or Arrow has, which is then written with no copy. */
const BATCH_ROWS = 1 << 17;

async function collect(relation: Relation): Promise<Table> {
  const rows = await computeRelation(relation);
  const columns: Column[] = [];
  for (const field of relation.fields)
    columns.push(withKnownType({ ...field, vector: await rows.vector(field.name) }));
  return tableOf(columns, rows.rowCount);
}

/** Runs relations over tables in memory, a column at a time. */
export const memoryExecutor: Executor = {
  collect,
  async *batches(relation) {
    yield* batchesOf(await collect(relation), BATCH_ROWS);
  },
  count: async (relation) => (await computeRelation(relation)).rowCount,
  async materialise(relation) {
    const table = await collect(relation);
    return { kind: 'table', table, fields: fieldsOf(table) };
  },
};
