// What the library's `runStage` takes and gives.
import type { EngineName } from '../engines/engines.js';
import type { Log } from '../log.js';
import type { Report } from '../steps/validations/report-format.js';

export interface RunOptions {
  /** Runs only this item of a foreach stage. */
  readonly item?: string;
  /** Instead of the stage's own. */
  readonly engine?: EngineName;
  /** Skips the comparison with dvc.yaml, and nothing else. */
  readonly skipValidation?: boolean;
  /** By default nothing is logged. */
  readonly log?: Log;
}

export interface RunStageOptions extends RunOptions {
  /** The params file; `params.yaml` by default. */
  readonly params?: string;
}

export interface StageResult {
  readonly stage: string;
  /** Every file that was written, relative to the params file. */
  readonly outputs: readonly string[];
  /** What the validations found: one report for each foreach item, or one. */
  readonly reports: readonly Report[];
}
