import { type Problem, problemsOf } from '../errors.js';
import { namesFromHeader } from '../formats/column-names.js';
import { findFormat, peekFields, writtenFields } from '../formats/formats.js';
import { loadedFields } from '../formats/loaded-columns.js';
import { withLoadedIndex } from '../formats/loaded-index.js';
import { sharedReadOptions } from '../formats/shared-options.js';
import type { ColumnType, Field } from '../frame/expression/types.js';
import { type Log, silentLog } from '../log.js';
import type { Input, Output } from '../plan/plan.js';
import type { ProblemCollector } from '../plan/problem-collector.js';
import { checkOptions } from '../yaml/check-options.js';
import { without } from '../yaml/mapping.js';
import { object } from '../yaml/option.js';
import { frameOfFields, type KnownColumns } from './known-columns.js';

const sharedOptions = object(sharedReadOptions);
/** The types that a text file gives back. Text may be read as anything, and whole floats as integers. */
const SURVIVE_AS_TEXT: readonly ColumnType[] = ['integer', 'boolean', 'date'];

/** From the head of the file. */
export function columnsOnDisk(input: Input, collector: ProblemCollector): Promise<KnownColumns> {
  return knownColumnsOf(input, collector, (log) => peekFields(input, { log, isSensitive: () => true }));
}

/** From what an earlier stage will write, where no option changes how the file is laid out. */
export async function columnsAsWritten(
  input: Input,
  output: Output,
  { frame, mayHave }: KnownColumns,
  collector: ProblemCollector,
): Promise<KnownColumns> {
  const isPlain =
    input.format === output.format &&
    typeof input.options.usecols !== 'string' &&
    Object.keys(input.options).every((name) => Object.hasOwn(sharedReadOptions, name) || name === 'sep') &&
    Object.keys(output.options).every((name) =>
      ['columns', 'index', 'sep', 'bom', 'compression'].includes(name),
    );
  const keepsNames = Object.keys(input.options).every((name) =>
    ['dtype', 'nrows', 'dayfirst', 'sep'].includes(name),
  );
  if (!frame || !isPlain || (mayHave && !keepsNames)) return {};
  const { isText, hasHeader } = findFormat(output.format) ?? {};
  const options = without(input.options, ['sep']);
  const known = await knownColumnsOf(input, collector, (log) => {
    const written = writtenFields(frame.fields, output);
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
      log: mayHave ? silentLog : log,
    });
  });
  return { frame: known.frame, mayHave };
}

async function knownColumnsOf(
  input: Input,
  collector: ProblemCollector,
  findFields: (log: Log) => Field[] | Promise<Field[] | undefined>,
): Promise<KnownColumns> {
  if (input.format === 'custom') return {};
  // What is odd about the file itself is left to the run, which sees all of it.
  const warn = (problem: Problem) => problem.at && collector.note('warnings', ['load'], problem);
  try {
    const fields = await findFields({ ...silentLog, warn });
    return { frame: fields && withLoadedIndex(frameOfFields(fields, input.keys[0] ?? ''), input.options) };
  } catch (error) {
    for (const problem of problemsOf(error)) {
      // A problem with one of the options is the stage's; any other is the file's.
      collector.note(
        problem.at ? 'mistakes' : 'inputErrors',
        problem.at ? ['load'] : ['load', 'path'],
        problem,
      );
    }
    return {};
  }
}
