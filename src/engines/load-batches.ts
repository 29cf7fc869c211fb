import type { DataFile, ReadContext } from '../formats/format.js';
import { findFormat } from '../formats/formats.js';
import { sharedReadOptions } from '../formats/shared-options.js';
import { checkOptions } from '../yaml/check-options.js';
import { openObject } from '../yaml/option.js';
import type { Engine, Loaded } from './engine.js';
import { typeRows, withFields } from './type-rows.js';

const readOptions = openObject(sharedReadOptions);

/** Gives the table that `readTable` gives, without holding it in memory. Undefined for a file that must be read whole. */
export async function loadInBatches(
  engine: Engine,
  file: DataFile,
  context: ReadContext,
): Promise<Loaded | undefined> {
  const { name } = file;
  return findFormat(file.format)?.stream(file, context, async (stream) => {
    const { fields, batches, readings = new Map(), lineOf = () => undefined } = stream;
    const findLines = async (rows: readonly number[]) => rows.map(lineOf);
    const source = { name, options: checkOptions(readOptions, file.options), lineOf, findLines };
    let rows = await engine.gather(name, fields, batches);
    rows = withFields(rows, stream.finalFields?.() ?? fields);
    if (readings.size > 0) {
      // With no options, this only types the text, as the reader of the whole file does before they apply.
      const stack = {
        ...source,
        options: {},
        untyped: new Set(readings.keys()),
        readings,
        convention: undefined,
      };
      rows = await engine.typeStack(rows, stack, { ...context, usedColumns: undefined });
      stream.noteTypes?.(rows.fields);
    }
    return { relation: await typeRows(engine, rows, source, context), findLines, lineOf, readsAgain: false };
  });
}
