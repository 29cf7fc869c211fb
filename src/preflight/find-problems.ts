import { noStages, type Params } from '../config/params.js';
import { dvcFileOf } from '../dvc/dvc-file.js';
import { orphanedEntries } from '../dvc/orphans.js';
import { addedOutputWarnings, outputWarnings } from '../dvc/output-warnings.js';
import { type Problem, problemsOf } from '../errors.js';
import type { Planner } from '../plan/planner.js';
import { checkStages, inFileOrder } from './check-stages.js';

interface Diagnosis {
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
    const { params } = planner;
    if (names.length === 0) return { names, errors: noStages(params).problems, warnings: params.warnings };
    const { inputErrors, mistakes, unmet, stale, warnings } = await checkStages(planner, names, {
      runsFirst: () => true,
      comparesDvc: true,
    });
    const known = names.filter((name) => params.stageNames.includes(name));
    for (const name of known) warnings.push(...addedOutputWarnings(params, (await planner.plan(name)).plans));
    return {
      names: known,
      errors: inFileOrder([...inputErrors, ...mistakes, ...unmet, ...stale]),
      warnings: [...warnings, ...entryWarnings(params, known, stages.length === 0)],
    };
  } catch (error) {
    return { names: [], errors: problemsOf(error), warnings: [] };
  }
}

/** A dvc.yaml that cannot be read is reported with the stages. */
function entryWarnings(params: Params, stages: readonly string[], areAll: boolean): Problem[] {
  try {
    const dvc = dvcFileOf(params);
    return [...outputWarnings(params, dvc, stages), ...(areAll ? orphanedEntries(params, dvc) : [])];
  } catch (error) {
    problemsOf(error);
    return [];
  }
}
