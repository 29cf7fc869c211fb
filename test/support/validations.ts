import { validations } from '../../src/steps/validations/registry.js';
import { runValidations } from '../../src/steps/validations/run-validations.js';
import { stepContexts } from './steps.js';

export function prepareValidation({ id, ...options }, contexts = stepContexts()) {
  const validation = validations.find((one) => one.id === id || one.aliases?.includes(id));
  return validation.prepare(options, contexts.plan);
}

/** Runs validations, written as in `params.yaml`, on one frame. */
export async function validate(frame, steps, contexts = stepContexts()) {
  const selected = [];
  for (const step of [steps].flat())
    selected.push({ step: await prepareValidation(step, contexts), keys: [frame.key] });
  return runValidations(new Map([[frame.key, frame]]), selected, contexts.run);
}

export async function casesOf(result) {
  const cases = [];
  for await (const batch of result.everyCase()) cases.push(...batch);
  return cases;
}

/** The rows, from 1, that fail a validation with one result. Throws if it could not judge rows. */
export async function failingRows(frame, step, contexts = stepContexts()) {
  const { results } = await validate(frame, step, contexts);
  if (results.length !== 1 || results[0].level !== 'row') throw new Error(JSON.stringify(results));
  return (await casesOf(results[0])).map(({ row }) => row);
}
