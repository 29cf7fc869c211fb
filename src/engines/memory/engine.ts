import type { ReadResult } from '../../formats/format.js';
import { readTable, writeTable } from '../../formats/formats.js';
import { typeStack } from '../../formats/stack/type-stack.js';
import type { LineFinder } from '../../frame/origins.js';
import { fieldsOf } from '../../frame/table/table.js';
import type { Engine } from '../engine.js';
import { memoryExecutor } from './executor.js';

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
  async typeStack(rows, stack, context) {
    const table = typeStack(await memoryExecutor.collect(rows), stack, context);
    return { kind: 'table', table, fields: fieldsOf(table) };
  },
  write: async (file, relation) =>
    writeTable(file, {
      fields: relation.fields,
      rowCount: await memoryExecutor.count(relation),
      batches: () => memoryExecutor.batches(relation),
    }),
};
