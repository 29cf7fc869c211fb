import type { Load } from '../config/stage.js';
import { type Problem, problemsOf } from '../errors.js';
import { namesFromHeader } from '../formats/column-names.js';
import type { DataFile, ReadContext } from '../formats/format.js';
import { findFormat, peekFields, writtenFields } from '../formats/formats.js';
import { loadedFields } from '../formats/loaded-columns.js';
import { withLoadedIndex } from '../formats/loaded-index.js';
import { sharedReadOptions } from '../formats/shared-options.js';
import type { ColumnType, Field } from '../frame/expression/types.js';
import { silentLog } from '../log.js';
import type { Output } from '../plan/plan.js';
import type { ProblemCollector } from '../plan/problem-collector.js';
import { checkOptions } from '../yaml/check-options.js';
import { without } from '../yaml/mapping.js';
import { object } from '../yaml/option.js';
import { frameOfFields, type KnownColumns } from './known-columns.js';

const sharedOptions = object(sharedReadOptions);
/** The types that a text file gives back. Text may be read as anything, and whole floats as integers. */
const SURVIVE_AS_TEXT: readonly ColumnType[] = ['integer', 'boolean', 'date'];

/** Where a file stands in a stage. */
export interface Reader extends Pick<Load, 'at'> {
  readonly collector: ProblemCollector;
  readonly key: string;
  /** Whether it is stacked with others. */
  readonly isPart?: boolean;
}

/** From the head of the file. */
export function columnsOnDisk(input: DataFile, reader: Reader): Promise<KnownColumns> {
  return knownColumnsOf(input, reader, (context) =>
    peekFields(input, { ...context, isSensitive: () => true }),
  );
}

/** From what an earlier stage will write, where no option changes how the file is laid out. */
export async function columnsAsWritten(
  input: DataFile,
  output: Output,
  { frame, mayHave }: KnownColumns,
  reader: Reader,
): Promise<KnownColumns> {
  const isPlain =
    input.format === output.format &&
    typeof input.options.usecols !== 'string' &&
    Object.keys(input.options).every(
      (name) => Object.hasOwn(sharedReadOptions, name) || ['sep', 'sheet_name'].includes(name),
    ) &&
    Object.keys(output.options).every((name) =>
      ['columns', 'index', 'sep', 'bom', 'compression', 'sheet_name', 'partition_cols'].includes(name),
    );
  const keepsNames = Object.keys(input.options).every((name) =>
    ['dtype', 'nrows', 'dayfirst', 'sep'].includes(name),
  );
  if (!frame || !isPlain || (mayHave && !keepsNames)) return {};
  const { isText, hasHeader } = findFormat(output.format) ?? {};
  const options = without(input.options, ['sep', 'sheet_name']);
  const known = await knownColumnsOf(input, reader, (context) => {
    const written = writtenFields(frame.fields, output).filter(
      ({ name }) => !output.partitionColumns?.includes(name),
    );
    const cells = written.map(({ name }) => name);
    const names = hasHeader ? namesFromHeader(cells, input.name, silentLog) : cells;
    const fields = written.map(
      ({ type, parameters }, position): Field => ({
        name: names[position] ?? '',
        type: !(isText || hasHeader) || SURVIVE_AS_TEXT.includes(type) ? type : 'unknown',
        ...(parameters && !(isText || hasHeader) && { parameters }),
      }),
    );
    return loadedFields(fields, input.name, checkOptions(sharedOptions, options), {
      ...context,
      log: mayHave ? silentLog : context.log,
    });
  });
  return { frame: known.frame, mayHave };
}

export async function knownColumnsOf(
  { options }: Pick<DataFile, 'options'>,
  { collector, at, key, isPart }: Reader,
  findFields: (context: ReadContext) => Field[] | Promise<Field[] | undefined>,
): Promise<KnownColumns> {
  // What is odd about the file itself is left to the run, which sees all of it.
  const warn = (problem: Problem) => problem.at && collector.note('warnings', at, problem);
  try {
    const fields = await findFields({ log: { ...silentLog, warn }, isPart, namesAreChecked: isPart });
    return { frame: fields && withLoadedIndex(frameOfFields(fields, key), options) };
  } catch (error) {
    collector.noteForInput({ at }, problemsOf(error));
    return {};
  }
}
