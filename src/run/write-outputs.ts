import type { Engine } from '../engines/engine.js';
import { type Problem, runError } from '../errors.js';
import type { RowSource } from '../formats/format.js';
import { writeWorkbook } from '../formats/formats.js';
import { partitionedFields } from '../formats/partitions/columns.js';
import { hintIfNotOurs } from '../formats/partitions/ownership.js';
import { column } from '../frame/expression/tree.js';
import type { Frame } from '../frame/frame.js';
import type { Relation } from '../frame/relation.js';
import type { Output } from '../plan/plan.js';
import type { RunContext } from '../steps/step.js';
import { relationFor } from './written-decimals.js';

interface WriteContext extends Pick<RunContext, 'table' | 'isSensitive'> {
  readonly engine: Engine;
  warn(problem: Problem): void;
}

/** Writes one of the groups that `byFile` gives to the temporary `path`. */
export async function writeOutputs(
  outputs: readonly [Output, ...Output[]],
  path: string,
  context: WriteContext,
): Promise<void> {
  const { engine, table } = context;
  const [output] = outputs;
  const [file, frame] = [{ ...output, path }, table(output.key)];
  if (output.writer) return output.writer(file, frame);
  if (output.partitionColumns) return writeFolder(output, output.partitionColumns, path, frame, context);
  if (outputs.length === 1) return engine.write(file, await relationFor(frame, output));
  const sheets: { options: Output['options']; rows: RowSource }[] = [];
  for (const sheet of outputs)
    sheets.push({ options: sheet.options, rows: rowsOf(engine, await relationFor(table(sheet.key), sheet)) });
  await writeWorkbook(file, sheets);
}

/** Except on a cluster our own writer makes every part, so the bytes are the same on each engine. */
async function writeFolder(
  output: Output,
  columns: readonly string[],
  path: string,
  frame: Frame,
  { engine, isSensitive, warn }: WriteContext,
): Promise<void> {
  // Before the sort, which has no words for a column that cannot name a folder.
  partitionedFields(frame.fields, output, columns);
  const file = { ...output, path };
  const sorted = () =>
    columns.length > 0 ? frame.sort(columns.map((name) => ({ by: column(name) }))) : frame;
  const { writePartitions } = await import('../formats/partitions/write.js');
  const warnings =
    (await engine.writeFolder?.(file, columns, frame.visible)) ??
    (await writePartitions(file, columns, rowsOf(engine, frame.visible), rowsOf(engine, sorted().visible)));
  [...warnings, ...sensitiveFolderWarnings(columns, isSensitive)].forEach(warn);
  // A file may have been put there since the stage was planned.
  const hint = hintIfNotOurs(output.path);
  if (hint) throw runError(`cannot write ${output.name}`, { hint, at: ['path'] });
}

export function sensitiveFolderWarnings(
  columns: readonly string[],
  isSensitive: WriteContext['isSensitive'],
): Problem[] {
  return columns.filter(isSensitive).map((name) => ({
    message: `the values of the sensitive column "${name}" are in the names of folders, which DVC and other programs show`,
    hint: 'partition by another column',
    at: ['partition_cols'],
    mention: name,
  }));
}

export function rowsOf(engine: Engine, relation: Relation): RowSource {
  return { fields: relation.fields, batches: () => engine.batches(relation) };
}
