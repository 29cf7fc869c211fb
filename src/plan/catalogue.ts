import { configurationError } from '../errors.js';
import { nearest } from '../messages.js';
import { customTransformation } from '../modules/custom-transformation.js';
import { customValidation } from '../modules/custom-validation.js';
import type { Modules } from '../modules/modules.js';
import { hasId } from '../steps/step.js';
import { pandasAdvice } from '../steps/transformations/pandas/advice.js';
import {
  methodNamedBy,
  obstacleTo,
  PANDAS_PREFIX,
  pandasMethods,
} from '../steps/transformations/pandas/methods.js';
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

/** Undefined for a method of pandas that is no step of ours. Throws if the id is neither. */
export function findStep<Section extends keyof Catalogue>(
  catalogue: Catalogue,
  section: Section,
  id: string,
): Catalogue[Section][number] | undefined {
  const steps: readonly Catalogue[Section][number][] = catalogue[section];
  const step = steps.find((candidate) => hasId(candidate, id));
  const method = methodNamedBy(id);
  if (step || pandasMethods[section].includes(method)) return step;
  const obstacle = section === 'transformations' && obstacleTo(method);
  if (obstacle) {
    throw configurationError(`pandas' "${method}" cannot be a step: it ${obstacle}`, {
      hint:
        pandasAdvice(method) ?? 'call it in a function of your own: {id: custom, import_from: module.name}',
      at: ['id'],
    });
  }
  throw configurationError(`unknown ${section.slice(0, -1)} "${id}"`, {
    hint: adviceOn(catalogue, section, id),
    at: ['id'],
  });
}

function adviceOn(catalogue: Catalogue, section: keyof Catalogue, id: string): string {
  const otherSection = section === 'validations' ? 'transformations' : 'validations';
  const method = methodNamedBy(id);
  if (catalogue[otherSection].some((step) => hasId(step, id)) || pandasMethods[otherSection].includes(method))
    return `it belongs under "${otherSection}"`;
  const meant = nearest(method, pandasMethods[section]);
  if (method !== id && meant) return `did you mean "${PANDAS_PREFIX}${meant}"?`;
  if (id.includes('.')) return `for a function of your own, write {id: custom, import_from: ${id}}`;
  const match = nearest(id, [
    ...catalogue[section].flatMap((step) => [step.id, ...(step.aliases ?? [])]),
    ...pandasMethods[section],
  ]);
  const advice = section === 'transformations' ? pandasAdvice(id) : undefined;
  return advice ?? (match ? `did you mean "${match}"?` : '"stagerun steps" lists them all');
}
