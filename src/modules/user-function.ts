import { configurationError } from '../errors.js';
import { childOf, copyOf, copyOfMapping, type Mapping, without } from '../yaml/mapping.js';
import { flag, optional, required, text } from '../yaml/option.js';
import { kindOf } from './javascript/kinds.js';
import type { Modules } from './javascript/modules.js';

export interface UserFunction {
  /** The `import_from`, for messages. */
  readonly name: string;
  /** The function's own properties, which `defineTransformation` and `defineValidation` set. */
  readonly declared: Mapping;
  call(...args: unknown[]): Promise<unknown>;
}

export function userFunction(modules: Modules, name: string, exported: unknown): UserFunction {
  if (typeof exported !== 'function') {
    throw configurationError(`${name} is ${kindOf(exported)}, not a function`, {
      mention: name,
      hint: childOf(exported, 'columns')
        ? 'a schema goes in validate_schema, as "schema: {import_from: …}"'
        : 'export it as "export function name(table, options)"',
    });
  }
  return {
    name,
    declared: Object.fromEntries(Object.entries(exported)),
    call: (...args) => modules.call(name, () => exported(...args)),
  };
}

/** arquero is loaded when a function is first called, and not when a stage is planned. */
export const loadBridge = () => import('./javascript/bridge.js');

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
