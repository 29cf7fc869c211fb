import type { Stage } from '../config/stage.js';
import { type KeyPath, type Problem, problemsOf, StagerunError } from '../errors.js';
import { tablesDoNotFit } from '../frame/table/memory.js';
import { UserCodeError } from '../modules/user-function.js';
import { locateUnder } from '../plan/problem-collector.js';

/** What fails once rows are read is a failure of the run, at the part of the stage that was running. */
export async function runFailure(
  error: unknown,
  stage: Stage,
  at: KeyPath,
  redactValues: (problem: Problem) => Promise<Problem>,
): Promise<StagerunError> {
  const problems: Problem[] = [];
  for (const problem of problemsOf(isOutOfMemory(error) ? tablesDoNotFit() : error))
    problems.push(locateUnder(stage, at, isFromUser(error) ? await redactValues(problem) : problem));
  return new StagerunError('run', problems, { cause: error });
}

function isFromUser(error: unknown): boolean {
  return error instanceof UserCodeError || (error instanceof Error && isFromUser(error.cause));
}

function isOutOfMemory(error: unknown): boolean {
  return (
    error instanceof RangeError && /allocation failed|invalid (typed )?array length/i.test(error.message)
  );
}
