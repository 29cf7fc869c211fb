import { type RunStageOptions, runOneStage } from './run/run-stage.js';
import type { StageResult } from './run/run-stages.js';

export { type Position, type Problem, StagerunError } from './errors.js';
export type { Log } from './log.js';
export type { Report } from './report/report.js';
export { ValidationError } from './run/validation-error.js';
export { generateNhsNumbers } from './uk/generate.js';
export {
  type NhsNumberOptions,
  type NhsNumberVerdict,
  normaliseNhsNumber,
  validateNhsNumber,
} from './uk/nhs-number.js';
export type { NhsRegion } from './uk/regions.js';
export type { RunStageOptions, StageResult };

/** Runs a stage as `stagerun run` does. Throws a `StagerunError`, or a `ValidationError` if the data failed a check. */
export function runStage(stage: string, options: RunStageOptions = {}): Promise<StageResult> {
  return runOneStage(stage, options, () => import('./index.js'));
}
