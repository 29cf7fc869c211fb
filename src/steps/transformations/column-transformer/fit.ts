import { column } from '../../../frame/expression/tree.js';
import { type Frame, scratchName } from '../../../frame/frame.js';
import type { Named } from '../../../frame/lowering.js';
import { quoted } from '../../../messages.js';
import type { RunContext } from '../../step.js';
import { partsOf, type Recipe, remainingColumns, traceParts } from './recipe.js';

/** A recipe with what it learnt from a table. */
export interface Fit {
  readonly recipe: Recipe;
  /** The columns that the remainder takes. */
  readonly remaining: readonly string[];
  /** For each entry, and then for the remainder. */
  readonly learnt: readonly (readonly unknown[])[];
}

export async function fitOn(frame: Frame, recipe: Recipe, context: RunContext): Promise<Fit> {
  const remaining = remainingColumns(recipe, frame);
  const parts = partsOf(recipe, remaining);
  traceParts(parts, frame);
  const learnt: (readonly unknown[])[] = [];
  for (const { transformer } of parts) learnt.push(await transformer.fit(frame, context));
  return { recipe, remaining, learnt };
}

export async function applyFit(
  input: Frame,
  { recipe, remaining, learnt }: Fit,
  context: RunContext,
): Promise<Frame> {
  const parts = partsOf(recipe, remaining);
  traceParts(parts, input);
  const unseen = remainingColumns(recipe, input).filter((name) => !remaining.includes(name));
  if (unseen.length > 0) {
    context.log.warn({
      message: `table "${input.key}" loses ${quoted(unseen)}, which the table of the fit did not have`,
      hint: 'fit on a table with the same columns, or drop these first',
    });
  }
  // Results get temporary names until the end, so that each part reads the original columns.
  let frame = input;
  const results: Named<string>[] = [];
  for (const [index, { transformer, prefix }] of parts.entries()) {
    const transformed = await transformer.transform(frame, learnt[index] ?? [], context);
    const values = transformed.values.map(([name, value]) => {
      const working = scratchName(`result ${results.length}`);
      const source = transformed.namedAfter?.get(name);
      if (source !== undefined) context.noteName(prefix + name, [source]);
      results.push([prefix + name, working]);
      return [working, value] as const;
    });
    frame = transformed.frame.derive(values);
  }
  return frame.select(results.map(([name, working]) => [name, column(working)]));
}
