// Declaring every step takes longer than checking several stages. Most stages need only these, so the rest load later.

import type { Modules } from '../modules/modules.js';
import { hasId } from '../steps/step.js';
import { derive } from '../steps/transformations/arquero/derive.js';
import { filter } from '../steps/transformations/arquero/filter.js';
import { groupby } from '../steps/transformations/arquero/groupby.js';
import { orderby } from '../steps/transformations/arquero/orderby.js';
import { rollup } from '../steps/transformations/arquero/rollup.js';
import { select } from '../steps/transformations/arquero/select.js';
import { drop } from '../steps/transformations/pandas/drop.js';
import { dropna } from '../steps/transformations/pandas/dropna.js';
import { fillna } from '../steps/transformations/pandas/fillna.js';
import { rename } from '../steps/transformations/pandas/rename.js';
import { sortValues } from '../steps/transformations/pandas/sort-values.js';
import { split } from '../steps/transformations/split/split.js';
import { everydayChecks } from '../steps/validations/everyday-checks.js';
import { validateSchema } from '../steps/validations/schemas/validate-schema.js';
import type { Catalogue } from './catalogue.js';

export const everydaySteps: Catalogue = {
  transformations: [
    filter,
    derive,
    select,
    drop,
    rename,
    fillna,
    dropna,
    sortValues,
    orderby,
    groupby,
    rollup,
    split,
  ],
  validations: [validateSchema, ...everydayChecks],
};

/** Finds a step among the everyday ones, or else in the whole catalogue. */
export class StepFinder {
  private catalogue: Catalogue | undefined;

  constructor(private readonly modules: Modules) {}

  /** Throws if there is no such step. */
  async find<Section extends keyof Catalogue>(
    section: Section,
    id: string,
  ): Promise<Catalogue[Section][number]> {
    const steps: readonly Catalogue[Section][number][] = everydaySteps[section];
    const everyday = steps.find((step) => hasId(step, id));
    if (everyday) return everyday;
    const { catalogueWith, stepIn } = await import('./catalogue.js');
    this.catalogue ??= catalogueWith(this.modules);
    return stepIn(this.catalogue, section, id);
  }
}
