import { type KeyPath, StagerunError, under } from '../../errors.js';

/** Blames an option for the problems that `action` throws, so that they are shown at its line. */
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
