import { readTable, writeTable } from '../../formats/formats.js';
import type { LineFinder } from '../../frame/origins.js';
import { fieldsOf } from '../../frame/table/table.js';
import type { Engine } from '../engine.js';
import { memoryExecutor } from './executor.js';

/** Apart from `load`, so that holding it does not keep the loaded table alive. */
function lineFinder(lineOf: ((row: number) => number) | undefined): LineFinder {
  return async (rows) => rows.map((row) => lineOf?.(row));
}

export const memoryEngine: Engine = {
  ...memoryExecutor,
  runsSql: false,
  async load(file, context) {
    const { table, lineOf } = await readTable(file, context);
    return { relation: { kind: 'table', table, fields: fieldsOf(table) }, findLines: lineFinder(lineOf) };
  },
  write: (file, relation) =>
    writeTable(file, { fields: relation.fields, batches: () => memoryExecutor.batches(relation) }),
};
