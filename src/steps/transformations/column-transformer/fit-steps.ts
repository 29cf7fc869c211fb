import { configurationError } from '../../../errors.js';
import type { Frame } from '../../../frame/frame.js';
import { quoted } from '../../../messages.js';
import { optional, required, text, type ValuesOf } from '../../../yaml/option.js';
import type { PlanContext } from '../../step.js';
import { ifTypesAreKnown } from '../../type-selector.js';
import { atOption } from '../at-option.js';
import { declareTransformation, type TracedTables, type TransformationStep } from '../transformation.js';
import { earlierFits, type TracedFit, tracedFits } from './earlier-fits.js';
import { applyFit, type Fit, fitOn } from './fit.js';
import { fitText } from './fit-file.js';
import {
  entriesOf,
  exampleRecipe,
  layoutOptions,
  markAllAsRead,
  partsOf,
  remainderOf,
  remainingColumns,
  traceParts,
  transformersOption,
  withColumnsOf,
} from './recipe.js';

const fitOptions = {
  transformers: required(transformersOption, 'Each transformer, with its columns.'),
  ...layoutOptions,
  dump_to_file: optional(text, 'A JSON file to save the fit in, for other stages.'),
};

export const columnTransformerFit = declareTransformation({
  id: 'column_transformer_fit',
  summary:
    'Fits scalers, encoders and imputers on a table, as scikit-learn does, and leaves the table as it is.',
  options: fitOptions,
  example: exampleRecipe,
  prepare: (options, context) => fitting(options, context, false),
});

export const columnTransformerFitTransform = declareTransformation({
  id: 'column_transformer_fit_transform',
  summary: 'Fits scalers, encoders and imputers on each table, and transforms it.',
  options: fitOptions,
  example: exampleRecipe,
  prepare: (options, context) => fitting(options, context, true),
});

function fitting(
  options: ValuesOf<typeof fitOptions>,
  plan: PlanContext,
  transforms: boolean,
): TransformationStep {
  const { remainder = 'drop', verbose_feature_names_out = true, dump_to_file: file } = options;
  const recipe = {
    transformers: entriesOf(options.transformers),
    remainder: remainderOf(remainder),
    verbose_feature_names_out,
  };
  if (file !== undefined) atOption(['dump_to_file'], () => plan.produce(file));

  function rejectSeveral(selected: TracedTables): void {
    if (selected.size <= 1 || (transforms && file === undefined)) return;
    throw configurationError(`one fit cannot be made on all of the tables ${quoted([...selected.keys()])}`, {
      hint: 'choose one with "include", such as the training set, or stack them with a combine step first',
    });
  }

  function traced(frame: Frame | undefined): TracedFit & { readonly result?: Frame } {
    const own = frame && ifTypesAreKnown(() => withColumnsOf(frame, recipe));
    if (!frame || !own) return { recipe, remaining: undefined };
    const remaining = remainingColumns(own, frame);
    const parts = partsOf(own, remaining);
    const transformed = traceParts(parts, frame);
    return { recipe: own, remaining, result: transforms ? transformed : markAllAsRead(parts, frame) };
  }

  return {
    async run(selected, context) {
      rejectSeveral(selected);
      const made = new Map<string, Fit>();
      const results = new Map(selected);
      for (const [key, frame] of selected) {
        const fit = await fitOn(frame, withColumnsOf(frame, recipe), context);
        made.set(key, fit);
        if (file !== undefined) await context.writeFile(file, fitText(fit));
        if (transforms) results.set(key, await applyFit(frame, fit, context));
      }
      earlierFits.keep(context.stage, recipe.transformers, made);
      return results;
    },
    trace(selected, { stage }) {
      rejectSeveral(selected);
      if (selected.size === 0 && file !== undefined) {
        throw configurationError(`no table is selected, so there is no fit to save in ${file}`, {
          hint: 'fix "include" or "exclude"',
        });
      }
      const made = [...selected].map(([key, frame]) => [key, traced(frame)] as const);
      tracedFits.keep(stage, recipe.transformers, new Map(made));
      return new Map(made.map(([key, { result }]) => [key, result]));
    },
  };
}
