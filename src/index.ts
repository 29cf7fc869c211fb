import type { ColumnTable } from 'arquero';
import { Gate } from './gate/gate.js';
import * as library from './index.js';
import { runOneStage } from './run/library-run.js';
import type { RunStageOptions, StageResult } from './run/run-options.js';
import { validateRows } from './run/validate-table.js';
import type { Report } from './steps/validations/report-format.js';

export { type Position, type Problem, StagerunError } from './errors.js';
export type { Log } from './log.js';
export { ValidationError } from './run/validation-error.js';
export {
  defineSchema,
  defineTransformation,
  defineValidation,
  type Verdicts,
} from './steps/schema/typed/define.js';
export type { ColumnSpec, RowOf, Schema, SchemaFiles, SchemaSpec } from './steps/schema/typed/row.js';
export type { Rows, Table } from './steps/schema/typed/table.js';
export { generateNhsNumbers } from './steps/uk/generate.js';
export {
  type NhsNumberOptions,
  type NhsNumberVerdict,
  normaliseNhsNumber,
  validateNhsNumber,
} from './steps/uk/nhs-number.js';
export type { NhsRegion } from './steps/uk/regions.js';
export type { Report, RunStageOptions, StageResult };

// Users' modules import this very module as "stagerun".
const loadLibrary = async (): Promise<object> => library;

/** Runs a stage as `stagerun run` does. Throws a `StagerunError`, or a `ValidationError` if the data failed a check. */
export function runStage(stage: string, options: RunStageOptions = {}): Promise<StageResult> {
  return runOneStage(stage, options, loadLibrary);
}

/**
 * Validates an arquero table or an array of rows against a schema, or the path of a schema file. Gives the report that
 * a stage would write as JSON. It throws for a wrong schema, but not for wrong data: see `passed`.
 */
export function validate(table: ColumnTable | readonly object[], schema: object | string): Promise<Report> {
  return new Gate().guard(() => validateRows(table, schema, loadLibrary));
}
