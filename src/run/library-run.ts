import { Gate } from '../gate/gate.js';
import type { PlannerOptions } from '../plan/planner.js';
import { openPlanner } from './open-planner.js';
import type { RunStageOptions, StageResult } from './run-options.js';
import { runStages } from './run-stages.js';

export async function runOneStage(
  stage: string,
  { params, ...options }: RunStageOptions,
  loadLibrary: PlannerOptions['loadLibrary'],
): Promise<StageResult> {
  const gate = new Gate();
  const log = options.log && gate.log(options.log);
  const [result = { stage, outputs: [], reports: [] }] = await gate.guard(() =>
    runStages(openPlanner(params, loadLibrary), [stage], { ...options, log }),
  );
  return result;
}
