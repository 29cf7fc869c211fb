// What holds for a user's function in any language.
import { configurationError, StagerunError } from '../errors.js';
import type { DataFile } from '../formats/format.js';
import { type Frame, scratchName } from '../frame/frame.js';
import type { Table } from '../frame/table/table.js';
import type { Vector } from '../frame/table/vector.js';
import type { Tables } from '../steps/step.js';
import type { Reduction } from '../steps/validations/boolean-results.js';
import { type Mapping, withEntries, without } from '../yaml/mapping.js';
import { flag, optional, required, text } from '../yaml/option.js';
import type { WantedKeys } from './returned-keys.js';

/** What a function is called with. */
export interface Input {
  /** One table, or all of them by key. */
  readonly tables: Frame | Tables;
  /** With their keys and numbers as written. */
  readonly options: Mapping;
  /** Set for one call for each batch of the one table. */
  readonly inBatches?: boolean;
}

export interface WantedFrames extends WantedKeys {
  /** The frame whose engine and key a result takes. */
  like(key: string): Frame;
}

export type CustomFile = Omit<DataFile, 'format'>;

export interface UserFunction {
  /** The `import_from`, for messages. */
  readonly name: string;
  /** The function's own properties, which `defineTransformation` and `defineValidation` set. */
  readonly declared: Mapping;
  /** Set where a loader gets `parse_dates` and `index_col`, which are otherwise applied to its result. */
  readonly takesLoadOptions?: boolean;
  /** The tables of each call. Undefined is one with no rows, which says nothing about its columns. */
  transform(input: Input, wanted: WantedFrames): AsyncIterable<[string, Frame | undefined]>;
  /** What each call gives, with the number of rows of the one table that it got. */
  validate(input: Input, reduction: Reduction): AsyncIterable<[returned: unknown, rowCount: number]>;
  load(file: CustomFile, wanted: WantedKeys): Promise<[string, Table][]>;
  write(file: CustomFile, frame: Frame): Promise<void>;
}

/** Its message was worded by a user's code. */
export class UserCodeError extends StagerunError {}

export const callOptions = {
  import_from: required(
    text,
    'Your function, in Python or TypeScript: demo.duplicate, or ./lib/steps.ts#duplicate.',
  ),
  pass_key_to_fn: optional(flag, 'Adds the key of the table to the options, as `key`.'),
  pass_item_to_fn: optional(flag, 'Adds the foreach item to the options, as `item`.'),
  pass_dict_to_fn: optional(flag, 'Calls the function once, with all the selected tables by key.'),
  batch: optional(
    flag,
    'Calls the function on some rows at a time, so that the table need not fit in memory.',
  ),
};

/** Makes the options for one call: the step's keys that are not `own`. */
export function optionsForCalls(step: Mapping, own: Mapping, item: unknown): (key?: string) => Mapping {
  const others = without(step, Object.keys(own));
  for (const name of ['key', 'item']) {
    if (!step[`pass_${name}_to_fn`] || !Object.hasOwn(step, name)) continue;
    throw configurationError(`"pass_${name}_to_fn" would replace the option "${name}"`, {
      at: [name],
      hint: 'give your own option another name',
    });
  }
  return (key) =>
    withEntries(others, [
      ...Object.entries(others),
      ...(step.pass_key_to_fn === true && key !== undefined ? [['key', key] as const] : []),
      ...(step.pass_item_to_fn === true ? [['item', item] as const] : []),
    ]);
}

/** Whether the step or its function asks for batches. */
export function wantsBatches(step: Mapping, fn: UserFunction): boolean {
  const batch = (step.batch ?? fn.declared.batch) === true;
  if (batch && step.pass_dict_to_fn) {
    throw configurationError('"batch" and "pass_dict_to_fn" do not go together', {
      at: ['pass_dict_to_fn'],
      hint: 'a function gets either some rows of one table, or all the tables',
    });
  }
  return batch;
}

const ORIGIN = scratchName('origin');

/** A table with no rows is one empty batch. */
export async function* batchesWithOrigins(
  frame: Frame,
): AsyncGenerator<{ table: Table; origins: Vector | undefined }> {
  let isEmpty = true;
  for await (const { columns, rowCount } of frame.derive([[ORIGIN, frame.origin]]).batches()) {
    if (rowCount === 0) continue;
    isEmpty = false;
    yield { table: { columns: columns.slice(0, -1), rowCount }, origins: columns.at(-1)?.vector };
  }
  if (isEmpty) yield { table: await frame.collect(), origins: undefined };
}
