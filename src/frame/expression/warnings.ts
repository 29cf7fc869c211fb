// Types are found deep inside a step's verbs, which know neither the log nor where the step was written.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Problem } from '../../errors.js';
import { partBeingTyped } from './written.js';

const listeners = new AsyncLocalStorage<(problem: Problem) => void>();

/**
 * Warns of the step or check that is being traced or run. An expression is typed many times, and the same message at
 * the same place is shown once, so the message must be the same in `check` as in a run.
 */
export function warn(problem: Problem): void {
  listeners.getStore()?.({ mention: partBeingTyped()?.text, ...problem });
}

/** Has `listener` hear the warnings of `action`, and of all that it awaits. */
export function hearingWarnings<Result>(listener: (problem: Problem) => void, action: () => Result): Result {
  return listeners.run(listener, action);
}
