import { findItem, selectItem } from '../config/foreach.js';
import { isRunningStage } from '../dvc/running-stage.js';
import type { EngineName } from '../engines/engines.js';
import { StagerunError } from '../errors.js';
import type { Log } from '../log.js';
import type { Plan } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import { type CheckedStages, checkStages } from '../preflight/check-stages.js';

export function chooseItems(plans: readonly Plan[], item: string | undefined): readonly Plan[] {
  if (item === undefined) return plans;
  const stages = plans.map(({ stage }) => stage);
  // A shell may have changed the `--item` of an entry, but not the name that DVC gives its stage.
  const running = stages.find((stage) => stage.item && isRunningStage(stage.label));
  const chosen = findItem(stages, item) ?? running ?? selectItem(stages, item);
  return plans.filter(({ stage }) => stage === chosen);
}

/** Throws all that is wrong with stages that are about to run. Gives them in the order in which they must. */
export async function checkFirst(
  planner: Planner,
  names: readonly string[],
  { item, engine, log, comparesDvc }: { item?: string; engine?: EngineName; log: Log; comparesDvc: boolean },
): Promise<Pick<CheckedStages, 'order' | 'checker'>> {
  const { order, checker, mistakes, inputErrors, stale, warnings } = await checkStages(planner, names, {
    runsFirst: (stage) => stage !== undefined && names.includes(stage),
    chooseItems: (plans) => chooseItems(plans, item),
    comparesDvc,
    engine,
  });
  for (const warning of warnings) log.warn(warning);
  if (mistakes.length + stale.length > 0)
    throw new StagerunError('configuration', [...inputErrors, ...mistakes, ...stale]);
  if (inputErrors.length > 0) throw new StagerunError('run', inputErrors);
  return { order, checker };
}
