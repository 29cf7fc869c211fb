import type { Stage } from '../config/stage.js';
import { type KeyPath, type Problem, problemsOf, StagerunError } from '../errors.js';
import { tablesDoNotFit } from '../frame/table/memory.js';
import type { Gate } from '../gate/gate.js';
import { UserCodeError } from '../modules/user-function.js';
import { locateUnder } from '../plan/problem-collector.js';
import type { Tables } from '../steps/step.js';

/**
 * What fails once rows are read is a failure of the run, at the part of the stage that was running. `tables` are those
 * that it worked on; a load has none.
 */
export async function runFailure(
  error: unknown,
  stage: Stage,
  at: KeyPath,
  gate: Gate,
  tables: Tables | undefined,
): Promise<StagerunError> {
  const problems: Problem[] = [];
  for (const problem of problemsOf(isOutOfMemory(error) ? tablesDoNotFit() : error))
    problems.push(
      locateUnder(stage, at, isFromUser(error) ? await inUsersWords(problem, gate, tables) : problem),
    );
  return new StagerunError('run', problems, { cause: error });
}

async function inUsersWords(problem: Problem, gate: Gate, tables: Tables | undefined): Promise<Problem> {
  const [ours = ''] = /^\S+ failed: /.exec(problem.message) ?? [];
  const theirs = problem.message.slice(ours.length);
  const strike = tables
    ? await gate.foreign(tables, { within: `${theirs}\n${problem.hint ?? ''}`, forNow: true })
    : (text: string) => gate.withheld(text, problem.position?.sourceLine);
  const shown = strike(theirs);
  const isWithheld = !tables && shown !== theirs;
  const hint = isWithheld
    ? 'words that may be sensitive values are masked; to read them, call the function outside the stage'
    : problem.hint && strike(problem.hint);
  return { ...problem, message: ours + shown, ...(hint && { hint }) };
}

function isFromUser(error: unknown): boolean {
  return error instanceof UserCodeError || (error instanceof Error && isFromUser(error.cause));
}

function isOutOfMemory(error: unknown): boolean {
  return (
    error instanceof RangeError && /allocation failed|invalid (typed )?array length/i.test(error.message)
  );
}
