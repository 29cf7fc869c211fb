// What holds for a user's function in any language.
import { configurationError, runError, StagerunError } from '../errors.js';
import { copyOf, copyOfMapping, type Mapping, without } from '../yaml/mapping.js';
import { flag, optional, required, text } from '../yaml/option.js';

export interface UserFunction {
  /** The `import_from`, for messages. */
  readonly name: string;
  /** The function's own properties, which `defineTransformation` and `defineValidation` set. */
  readonly declared: Mapping;
  call(...args: unknown[]): Promise<unknown>;
}

/** Its message was worded by a user's code. */
export class UserCodeError extends StagerunError {}

export const callOptions = {
  import_from: required(text, 'Your function: demo.duplicate, or ./lib/steps.ts#duplicate.'),
  pass_key_to_fn: optional(flag, 'Adds the key of the table to the options, as `key`.'),
  pass_item_to_fn: optional(flag, 'Adds the foreach item to the options, as `item`.'),
  pass_dict_to_fn: optional(flag, 'Calls the function once, with all the selected tables by key.'),
  batch: optional(
    flag,
    'Calls the function on some rows at a time, so that the table need not fit in memory.',
  ),
};

/** Makes the options for one call: the step's keys that are not `own`. Each call may change its copy. */
export function optionsForCalls(step: Mapping, own: Mapping, item: unknown): (key?: string) => Mapping {
  const others = without(step, Object.keys(own));
  for (const name of ['key', 'item']) {
    if (!step[`pass_${name}_to_fn`] || !Object.hasOwn(step, name)) continue;
    throw configurationError(`"pass_${name}_to_fn" would replace the option "${name}"`, {
      at: [name],
      hint: 'give your own option another name',
    });
  }
  return (key) => ({
    ...copyOfMapping(others),
    ...(step.pass_key_to_fn === true && key !== undefined && { key }),
    ...(step.pass_item_to_fn === true && { item: copyOf(item) }),
  });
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

/** The tables in the order of `keys`, each of which must have come exactly once. */
export function inOrderOfKeys<Value>(
  tables: readonly (readonly [string, Value])[],
  keys: readonly string[],
  name: string,
): Map<string, Value> {
  return new Map(
    keys.map((key) => {
      const [found, again] = tables.filter(([own]) => own === key);
      if (found && !again) return found;
      throw found
        ? runError(`${name} returned the table "${key}" more than once`, {
            hint: 'it is called for each table: select one with "include", or set "pass_dict_to_fn"',
          })
        : runError(`${name} did not return the table "${key}"`, {
            hint: 'return it, as [] if it has no rows, or list just the returned keys in "return_keys"',
          });
    }),
  );
}
