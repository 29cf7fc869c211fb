import { type KeyPath, StagerunError, under } from '../../errors.js';

/** Runs `action`, and reports the problems that it throws at this option's line. */
export function atOption<Result>(at: KeyPath, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof StagerunError)) throw error;
    throw new StagerunError(
      error.kind,
      error.problems.map((problem) => under(at, problem)),
    );
  }
}
