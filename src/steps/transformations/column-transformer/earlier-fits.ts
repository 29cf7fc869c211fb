import { configurationError } from '../../../errors.js';
import { quoted } from '../../../messages.js';
import type { Fit } from './fit.js';
import { type Entry, fingerprint, type Recipe } from './recipe.js';

/** The last fit that a stage made with each list of transformers. */
class EarlierFits<Kept> {
  private readonly byStage = new WeakMap<object, Map<string, ReadonlyMap<string, Kept>>>();

  /** `fits` are by the key of the table that each was made on. */
  keep(stage: object, entries: readonly Entry[], fits: ReadonlyMap<string, Kept>): void {
    if (fits.size === 0) return;
    this.byStage.set(stage, new Map(this.byStage.get(stage)).set(fingerprint(entries), fits));
  }

  find(stage: object, entries: readonly Entry[]): Kept {
    const all = this.byStage.get(stage);
    const fits = all?.get(fingerprint(entries)) ?? new Map<string, Kept>();
    const [fit] = fits.values();
    if (fit === undefined) {
      throw configurationError('no earlier step of this stage has fitted these transformers', {
        hint: all
          ? 'give this step the same "transformers" as the fit, "kwds" and all; a YAML anchor keeps them equal'
          : 'add a column_transformer_fit step before it, or name a saved fit in "load_from_file"',
        at: ['transformers'],
      });
    }
    if (fits.size === 1) return fit;
    throw configurationError(
      `these transformers were fitted on each of ${quoted([...fits.keys()])}, so it is not clear which fit to use`,
      {
        hint: 'choose one table with "include" on the step that fits them',
        at: ['transformers'],
      },
    );
  }
}

export interface TracedFit {
  readonly recipe: Recipe;
  /** Undefined where the columns of the fitted table are unknown. */
  readonly remaining: readonly string[] | undefined;
}

export const earlierFits = new EarlierFits<Fit>();
export const tracedFits = new EarlierFits<TracedFit>();
