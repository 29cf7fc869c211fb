import { problemsOf } from '../errors.js';
import type { ColumnType, Field } from '../expression/types.js';
import { findFormat, peekFields, writtenFields } from '../formats/formats.js';
import { loadedFields } from '../formats/loaded-columns.js';
import { sharedReadOptions } from '../formats/shared-options.js';
import { silentLog } from '../log.js';
import type { Input, Output } from '../plan/plan.js';
import type { Reporter } from '../plan/reporter.js';
import { checkOptions } from '../source/check-options.js';
import { without } from '../source/mapping.js';
import { object } from '../source/option.js';
import { frameOfFields, type Shape } from './shape.js';

const sharedOptions = object(sharedReadOptions);
/** The types that a text file gives back. Text may be read as anything, and whole floats as integers. */
const SURVIVE_AS_TEXT: readonly ColumnType[] = ['integer', 'boolean', 'date'];

/** From the head of the file. */
export function shapeOnDisk(input: Input, reporter: Reporter): Promise<Shape> {
  return shapeOf(input, reporter, () => peekFields(input, { log: silentLog, isSensitive: () => true }));
}

/** From what an earlier stage will write, where no option changes how the file is laid out. */
export async function shapeAsWritten(
  input: Input,
  output: Output,
  { frame, mayHave }: Shape,
  reporter: Reporter,
): Promise<Shape> {
  const isPlain =
    input.format === output.format &&
    Object.keys(input.options).every((name) => Object.hasOwn(sharedReadOptions, name) || name === 'sep') &&
    Object.keys(output.options).every((name) =>
      ['columns', 'index', 'sep', 'bom', 'compression'].includes(name),
    );
  const keepsNames = Object.keys(input.options).every((name) =>
    ['dtype', 'nrows', 'dayfirst', 'sep'].includes(name),
  );
  if (!frame || !isPlain || (mayHave && !keepsNames)) return {};
  const keepsTypes = !findFormat(output.format)?.isText && output.format !== 'xlsx';
  const options = without(input.options, ['sep']);
  const shape = await shapeOf(input, reporter, () => {
    const fields = writtenFields(frame.fields, output).map(
      ({ name, type }): Field => ({
        name,
        type: keepsTypes || SURVIVE_AS_TEXT.includes(type) ? type : 'unknown',
      }),
    );
    return loadedFields(fields, input.name, checkOptions(sharedOptions, options), { log: silentLog });
  });
  return { frame: shape.frame, mayHave };
}

async function shapeOf(
  input: Input,
  reporter: Reporter,
  findFields: () => Field[] | Promise<Field[] | undefined>,
): Promise<Shape> {
  if (input.format === 'custom') return {};
  try {
    const fields = await findFields();
    return { frame: fields && frameOfFields(fields, input.keys[0] ?? '') };
  } catch (error) {
    for (const problem of problemsOf(error)) {
      // A problem with one of the options is the stage's; any other is the file's.
      reporter.note(
        problem.at ? 'mistakes' : 'inputFaults',
        problem.at ? ['load'] : ['load', 'path'],
        problem,
      );
    }
    return {};
  }
}
