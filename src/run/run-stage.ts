import type { PlannerOptions } from '../plan/planner.js';
import { openPlanner } from './open-planner.js';
import { type RunOptions, runStages, type StageResult } from './run-stages.js';

export interface RunStageOptions extends RunOptions {
  /** The params file; `params.yaml` by default. */
  readonly params?: string;
}

export async function runOneStage(
  stage: string,
  { params, ...options }: RunStageOptions,
  loadLibrary: PlannerOptions['loadLibrary'],
): Promise<StageResult> {
  const [result = { stage, outputs: [], reports: [] }] = await runStages(
    openPlanner(params, loadLibrary),
    [stage],
    options,
  );
  return result;
}
