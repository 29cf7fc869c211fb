import { configurationError } from '../errors.js';
import { nearest } from '../messages.js';
import { customTransformation } from '../modules/custom-transformation.js';
import { customValidation } from '../modules/custom-validation.js';
import type { Modules } from '../modules/modules.js';
import { hasId } from '../steps/step.js';
import { pandasAdvice } from '../steps/transformations/pandas/advice.js';
import { transformations } from '../steps/transformations/registry.js';
import type { Transformation } from '../steps/transformations/transformation.js';
import { validations } from '../steps/validations/registry.js';
import type { Validation } from '../steps/validations/validation.js';

/** Every step that a stage can name. */
export interface Catalogue {
  readonly transformations: readonly Transformation[];
  readonly validations: readonly Validation[];
}

export function catalogueWith(modules: Modules): Catalogue {
  return {
    transformations: [...transformations, customTransformation(modules)],
    validations: [...validations, customValidation(modules)],
  };
}

/** Throws if there is no such step. */
export function findStep<Section extends keyof Catalogue>(
  catalogue: Catalogue,
  section: Section,
  id: string,
): Catalogue[Section][number] {
  const steps: readonly Catalogue[Section][number][] = catalogue[section];
  const step = steps.find((candidate) => hasId(candidate, id));
  if (step) return step;
  throw configurationError(`unknown ${section.slice(0, -1)} "${id}"`, {
    hint: adviceOn(catalogue, section, id),
    at: ['id'],
  });
}

function adviceOn(catalogue: Catalogue, section: keyof Catalogue, id: string): string {
  const otherSection = section === 'validations' ? 'transformations' : 'validations';
  if (catalogue[otherSection].some((step) => hasId(step, id))) return `it belongs under "${otherSection}"`;
  if (id.includes('.')) return `for a function of your own, write {id: custom, import_from: ${id}}`;
  const match = nearest(
    id,
    catalogue[section].flatMap((step) => [step.id, ...(step.aliases ?? [])]),
  );
  const advice = section === 'transformations' ? pandasAdvice(id) : undefined;
  return advice ?? (match ? `did you mean "${match}"?` : '"stagerun steps" lists them all');
}
