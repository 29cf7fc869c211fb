// The op functions that arquero lacks are not added to it: a user's own `addFunction('age', …)` would then fail.
import type { Problem } from '../../errors.js';
import { calendarOperations } from '../../frame/expression/syntax/calendar-operations.js';

const NAMES = [...Object.keys(calendarOperations), 'some', 'every'].join('|');
/** What arquero says of a table expression, and what JavaScript says of any other call. */
const UNKNOWN = RegExp(
  `^Invalid function call: "(?:\\w+\\.)?op\\.(${NAMES})\\(|\\bop\\.(${NAMES}) is not a function`,
);

export function onlyInStages(what: string): Problem {
  return {
    message: `${what} is for expressions in params.yaml, and the arquero in your own function lacks it`,
    hint: 'compute the column in a step before this one, such as derive',
  };
}

/** The function of ours that users' code failed to find, such as `op.age`. */
export function stageFunctionIn(error: unknown): string | undefined {
  const match = error instanceof Error && UNKNOWN.exec(error.message);
  return match ? `op.${match[1] ?? match[2]}` : undefined;
}
