import { configurationError, type ErrorKind, StagerunError } from '../../errors.js';
import type { Frame } from '../../frame/frame.js';
import { quoted } from '../../phrases.js';
import { optional, required, text, type ValuesOf } from '../../source/option.js';
import type { PlanContext } from '../../steps/step.js';
import { atOption } from '../at-option.js';
import {
  declareTransformation,
  eachTableWithRows,
  type TracedTables,
  type TransformationStep,
} from '../transformation.js';
import { EarlierFits } from './earlier-fits.js';
import { applyFit, type Fit, fitOn } from './fit.js';
import { fitText, readFit } from './fit-file.js';
import {
  type Entry,
  entriesOf,
  fingerprint,
  layoutOptions,
  markAllAsRead,
  partsOf,
  type Recipe,
  remainderOf,
  remainingColumns,
  traceParts,
  transformersOption,
} from './recipe.js';

const fits = new EarlierFits<Fit>();
/** `remaining` is undefined where the columns of the fitted table are unknown. */
const tracedFits = new EarlierFits<{
  readonly recipe: Recipe;
  readonly remaining: readonly string[] | undefined;
}>();

const fitOptions = {
  transformers: required(transformersOption, 'Each transformer, with its columns.'),
  ...layoutOptions,
  dump_to_file: optional(text, 'A JSON file to save the fit in, for other stages.'),
};

const example = {
  transformers: [{ class_name: 'StandardScaler', columns: ['age', 'cost'] }],
  remainder: 'passthrough',
};

export const columnTransformerFit = declareTransformation({
  id: 'column_transformer_fit',
  summary:
    'Fits scalers, encoders and imputers on a table, as scikit-learn does, and leaves the table as it is.',
  options: fitOptions,
  example,
  prepare: (options, context) => fitting(options, context, false),
});

export const columnTransformerFitTransform = declareTransformation({
  id: 'column_transformer_fit_transform',
  summary: 'Fits scalers, encoders and imputers on each table, and transforms it.',
  options: fitOptions,
  example,
  prepare: (options, context) => fitting(options, context, true),
});

export const columnTransformerTransform = declareTransformation({
  id: 'column_transformer_transform',
  summary: "Transforms tables with the stage's earlier fit, or with one that another stage saved.",
  options: {
    transformers: optional(transformersOption, 'The same as in the step that made the fit.'),
    ...layoutOptions,
    load_from_file: optional(text, 'A file that "dump_to_file" wrote. "transformers" is then not needed.'),
  },
  example,
  prepare({ transformers, remainder, verbose_feature_names_out, load_from_file: file }, context) {
    const expected = {
      transformers: transformers && entriesOf(transformers),
      remainder: remainder === undefined ? undefined : remainderOf(remainder),
      verbose_feature_names_out,
    };
    if (file !== undefined)
      return usingFile(
        atOption(['load_from_file'], () => context.dependOn(file)),
        file,
        expected,
      );
    if (expected.transformers) return usingEarlierFit(expected.transformers, expected);
    throw configurationError('this step needs "transformers" or "load_from_file"', {
      hint: 'repeat the "transformers" of an earlier fit, or name the file that it was saved in',
    });
  },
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

  function traced(frame: Frame): Frame | undefined {
    const parts = partsOf(recipe, remainingColumns(recipe, frame));
    const transformed = traceParts(parts, frame);
    return transforms ? transformed : markAllAsRead(parts, frame);
  }

  return {
    async run(selected, context) {
      rejectSeveral(selected);
      const made = new Map<string, Fit>();
      const results = new Map(selected);
      for (const [key, frame] of selected) {
        const fit = await fitOn(frame, recipe, context);
        made.set(key, fit);
        if (file !== undefined) await context.writeFile(file, fitText(fit));
        if (transforms) results.set(key, await applyFit(frame, fit, context));
      }
      fits.keep(context.stage, recipe.transformers, made);
      return results;
    },
    trace(selected, { stage }) {
      rejectSeveral(selected);
      if (selected.size === 0 && file !== undefined) {
        throw configurationError(`no table is selected, so there is no fit to save in ${file}`, {
          hint: 'mend "include" or "exclude"',
        });
      }
      const made = [...selected].map(
        ([key, frame]) => [key, { recipe, remaining: frame && remainingColumns(recipe, frame) }] as const,
      );
      tracedFits.keep(stage, recipe.transformers, new Map(made));
      return new Map([...selected].map(([key, frame]) => [key, frame && traced(frame)]));
    },
  };
}

function usingEarlierFit(entries: readonly Entry[], expected: Partial<Recipe>): TransformationStep {
  return {
    ...eachTableWithRows((frame, context) => applyFit(frame, fits.find(context.stage, entries), context)),
    trace(selected, { stage }) {
      const { recipe, remaining } = tracedFits.find(stage, entries);
      rejectDifferences(recipe, expected, 'the earlier fit', 'configuration');
      const isKnown = remaining !== undefined || recipe.remainder === 'drop';
      return new Map(
        [...selected].map(([key, frame]) => {
          const transformed = frame && traceParts(partsOf(recipe, remaining ?? []), frame);
          return [key, isKnown ? transformed : undefined];
        }),
      );
    },
  };
}

function usingFile(path: string, name: string, expected: Partial<Recipe>): TransformationStep {
  return eachTableWithRows(
    async (frame, context) => {
      const fit = await readFit(path, name);
      rejectDifferences(fit.recipe, expected, `the fit in ${name}`, 'run');
      return applyFit(frame, fit, context);
    },
    (frame) => {
      traceParts(
        partsOf(
          { transformers: expected.transformers ?? [], remainder: 'drop', verbose_feature_names_out: true },
          [],
        ),
        frame,
      );
      return undefined;
    },
  );
}

/** A transform may leave out the options of its fit, but cannot change them. */
function rejectDifferences(recipe: Recipe, expected: Partial<Recipe>, fit: string, kind: ErrorKind): void {
  const { transformers, remainder, verbose_feature_names_out } = expected;
  const differs = {
    transformers: transformers && fingerprint(transformers) !== fingerprint(recipe.transformers),
    remainder: remainder !== undefined && remainder !== recipe.remainder,
    verbose_feature_names_out: verbose_feature_names_out === !recipe.verbose_feature_names_out,
  };
  const problems = Object.entries(differs)
    .filter(([, isDifferent]) => isDifferent)
    .map(([option]) => ({
      message: `"${option}" is not as it was in ${fit}`,
      hint: 'set it on the step that makes the fit, and remove it here',
      at: [option],
    }));
  if (problems.length > 0) throw new StagerunError(kind, problems);
}
