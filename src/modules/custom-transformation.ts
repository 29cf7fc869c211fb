import type { Transformation } from '../steps/transformations/transformation.js';
import { checkOptions } from '../yaml/check-options.js';
import { list, openObject, optional, text } from '../yaml/option.js';
import type { Modules } from './modules.js';
import { inOrderOfKeys } from './returned-keys.js';
import { TransformationCalls } from './transformation-calls.js';
import { asDeclared, inputSchemaOf } from './typed-input.js';
import { callOptions, optionsForCalls, wantsBatches } from './user-function.js';

const options = {
  ...callOptions,
  return_keys: optional(list(text, { minItems: 1 }), 'The keys of the tables that the function returns.'),
};
const shape = openObject(options);

export function customTransformation(modules: Modules): Transformation {
  return {
    id: 'custom',
    summary: 'Calls a function of your own on each table. Other keys become its options.',
    options,
    takesOtherOptions: true,
    example: { import_from: 'steps.addBands', width: 10 },
    async prepare(given, context) {
      const step = checkOptions(shape, given);
      const fn = modules.userFunction(step.import_from, await context.importExport(step.import_from));
      const optionsFor = optionsForCalls(step, options, context.item);
      const input = await inputSchemaOf(fn, context);
      const batch = wantsBatches(step, fn);
      const keysAfter = (selected: ReadonlyMap<string, unknown>): readonly string[] =>
        (selected.size > 0 && step.return_keys) || [...selected.keys()];
      return {
        contract: { input: fn.declared.input, output: fn.declared.output },
        trace: (selected) => new Map(keysAfter(selected).map((key) => [key, undefined])),
        inMemoryBecause: `it is your own function${batch ? ', called on batches of rows' : ''}`,
        bringsNewValues: true,
        async run(given, { declaredOutput }) {
          const selected = new Map([...given].map(([key, frame]) => [key, asDeclared(frame, input)]));
          const calls = new TransformationCalls(fn, optionsFor, step.return_keys, declaredOutput);
          const results = step.pass_dict_to_fn ? await calls.withAll(selected) : [];
          for (const [key, frame] of step.pass_dict_to_fn ? [] : selected)
            results.push(...(await (batch ? calls.inBatches(key, frame) : calls.withOne(key, frame))));
          return inOrderOfKeys(results, keysAfter(selected), fn.name);
        },
      };
    },
  };
}
