import { type Problem, problemsOf } from '../errors.js';
import type { Planner } from '../plan/planner.js';
import { checkStages } from './check-stages.js';

export interface Diagnosis {
  readonly names: readonly string[];
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
}

/** What `stagerun check` reports, for the named stages or all. A params file that cannot be read is a finding too. */
export async function findProblems(
  openPlanner: () => Promise<Planner>,
  stages: readonly string[],
): Promise<Diagnosis> {
  try {
    const planner = await openPlanner();
    const names = stages.length > 0 ? [...new Set(stages)] : planner.params.stageNames;
    const { inputFaults, mistakes, unmet, stale, warnings } = await checkStages(planner, names, {
      runsFirst: () => true,
      comparesDvc: true,
    });
    return { names, errors: [...inputFaults, ...mistakes, ...unmet, ...stale], warnings };
  } catch (error) {
    return { names: [], errors: problemsOf(error), warnings: [] };
  }
}
