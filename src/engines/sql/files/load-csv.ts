import { detectLayout } from '../../../formats/csv/detect-layout.js';
import { csvReadOptions } from '../../../formats/csv/options.js';
import type { DataFile, ReadContext } from '../../../formats/format.js';
import { loadedColumns } from '../../../formats/loaded-columns.js';
import { sharedReadOptions } from '../../../formats/shared-options.js';
import { TextFile } from '../../../formats/text/text-file.js';
import { logInferredType } from '../../../formats/typing/explain.js';
import { inferredField } from '../../../formats/typing/type-inference.js';
import type { Field } from '../../../frame/expression/types.js';
import { checkOptions } from '../../../yaml/check-options.js';
import { openObject } from '../../../yaml/option.js';
import type { Loaded } from '../../engine.js';
import { CsvRows } from './csv-rows.js';
import { loadedRelation } from './load-options.js';
import { type NativeScan, scanCsv } from './scan-csv.js';
import type { SqlFrames } from './sql-frames.js';
import { typeColumn } from './type-column.js';

const readOptions = openObject({ ...sharedReadOptions, ...csvReadOptions });

/** Gives the table that `readTable` gives, without holding it in memory. */
export async function loadCsv(
  frames: SqlFrames,
  file: DataFile,
  context: ReadContext,
  natively: NativeScan,
): Promise<Loaded> {
  const options = checkOptions(readOptions, file.options);
  const source = new TextFile(file, options.encoding);
  const layout = await detectLayout(source, options, context.log);
  const rows = new CsvRows(source, layout);
  const loaded = loadedColumns(layout.names, file.name, options, context);
  const used = loaded
    .filter(({ isUsed }) => isUsed)
    .map((column) => ({ ...column, rules: { ...column.rules, convention: layout.convention } }));
  const { query, columns } = await scanCsv(frames, rows, used, context.log, natively);

  let frame = frames.frameOf(
    query,
    columns.map(({ name, inferred }) => ({ name, type: inferred?.type ?? 'string' })),
  );
  const fields: Field[] = layout.names.map((name) => ({ name, type: 'empty' }));
  for (const column of columns) {
    const { name, position, inferred, rules } = column;
    const origin = { name, file: file.name, context };
    let field: Field = inferred ? inferredField(name, inferred) : { name, type: 'string' };
    if (inferred) logInferredType(inferred, rules, origin);
    else ({ frame, field } = await typeColumn(frames, frame, column, origin, rows.findLines));
    fields[position] = { ...field, name: layout.names[position] ?? name };
  }
  const load = { file, options, context, findLines: rows.findLines };
  return { ...(await loadedRelation(frames, frame, fields, load)), convention: layout.convention };
}
