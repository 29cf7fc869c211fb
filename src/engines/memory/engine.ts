import type { ReadResult } from '../../formats/format.js';
import { readTable, writeTable } from '../../formats/formats.js';
import { checkMemory } from '../../formats/limits.js';
import { typeStack } from '../../formats/stack/type-stack.js';
import type { LineFinder } from '../../frame/origins.js';
import { concatVectors } from '../../frame/table/builder.js';
import { fieldsOf, tableOf } from '../../frame/table/table.js';
import type { Vector } from '../../frame/table/vector.js';
import type { Engine } from '../engine.js';
import { batchesToWrite, memoryExecutor } from './executor.js';

/** Apart from `load`, so that holding it does not keep the loaded table alive. */
function lineFinder(lineOf: ReadResult['lineOf']): LineFinder {
  return async (rows) => rows.map((row) => lineOf?.(row));
}

export const memoryEngine: Engine = {
  ...memoryExecutor,
  runsSql: false,
  async load(file, context) {
    const { table, lineOf, convention } = await readTable(file, context);
    return {
      relation: { kind: 'table', table, fields: fieldsOf(table) },
      findLines: lineFinder(lineOf),
      lineOf,
      convention,
    };
  },
  async gather(name, fields, batches) {
    const pieces = fields.map((): Vector[] => []);
    let rowCount = 0;
    for await (const batch of batches) {
      checkMemory(name);
      for (const [index, { vector }] of batch.columns.entries()) pieces[index]?.push(vector);
      rowCount += batch.rowCount;
    }
    // Each column's pieces are let go as soon as it is whole.
    const columns = fields.map((field) => ({
      ...field,
      vector: concatVectors(field.type, pieces.shift() ?? []),
    }));
    return { kind: 'table', table: tableOf(columns, rowCount), fields };
  },
  async typeStack(rows, stack, context) {
    const table = await typeStack(await memoryExecutor.collect(rows), stack, context);
    return { kind: 'table', table, fields: fieldsOf(table) };
  },
  write: async (file, relation) =>
    writeTable(file, {
      fields: relation.fields,
      rowCount: await memoryExecutor.count(relation),
      batches: () => batchesToWrite(relation),
    }),
};
