import type { PlannerOptions } from '../plan/planner.js';
import { openPlanner } from './open-planner.js';
import type { RunStageOptions, StageResult } from './run-options.js';
import { runStages } from './run-stages.js';

export async function runOneStage(
  stage: string,
  { params, ...options }: RunStageOptions,
  loadLibrary: PlannerOptions['loadLibrary'],
): Promise<StageResult> {
  const planner = openPlanner(params, loadLibrary);
  const [result = { stage, outputs: [], reports: [] }] = await runStages(planner, [stage], options);
  return result;
}
