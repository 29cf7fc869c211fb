import { configurationError, type ErrorKind, StagerunError } from '../../../errors.js';

import { optional, text } from '../../../yaml/option.js';
import { atOption } from '../at-option.js';
import { declareTransformation, eachTableWithRows, type TransformationStep } from '../transformation.js';
import { earlierFits, tracedFits } from './earlier-fits.js';
import { applyFit } from './fit.js';
import { readFit } from './fit-file.js';
import {
  type Entry,
  entriesOf,
  exampleRecipe,
  fingerprint,
  layoutOptions,
  partsOf,
  type Recipe,
  remainderOf,
  traceParts,
  transformersOption,
} from './recipe.js';

// The step that applies a fit which another step, or another stage, made.

export const columnTransformerTransform = declareTransformation({
  id: 'column_transformer_transform',
  summary: "Transforms tables with the stage's earlier fit, or with one that another stage saved.",
  options: {
    transformers: optional(transformersOption, 'The same as in the step that made the fit.'),
    ...layoutOptions,
    load_from_file: optional(text, 'A file that "dump_to_file" wrote. "transformers" is then not needed.'),
  },
  example: exampleRecipe,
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

function usingEarlierFit(entries: readonly Entry[], expected: Partial<Recipe>): TransformationStep {
  return {
    ...eachTableWithRows((frame, context) =>
      applyFit(frame, earlierFits.find(context.stage, entries), context),
    ),
    trace(selected, { stage }) {
      const { recipe, remaining } = tracedFits.find(stage, entries);
      rejectDifferences(recipe, expected, 'the earlier fit', 'configuration');
      if (recipe.transformers.some(({ selectors }) => selectors))
        return new Map([...selected.keys()].map((key) => [key, undefined]));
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
          {
            transformers: expected.transformers?.some(({ selectors }) => selectors)
              ? []
              : (expected.transformers ?? []),
            remainder: 'drop',
            verbose_feature_names_out: true,
          },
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
  // A selector stands for whichever columns the fit found.
  const asFitted = transformers?.map((entry, index) => {
    const { columns = [], selectors } = recipe.transformers[index] ?? {};
    return entry.selectors ? { ...entry, columns, selectors } : entry;
  });
  const differs = {
    transformers: asFitted && fingerprint(asFitted) !== fingerprint(recipe.transformers),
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
