import { type KeyPath, type Problem, problemsOf, under } from '../../errors.js';

/** Adds the file and position to a problem whose `at` is relative to one part of a schema. */
export type Locator = (problem: Problem) => Problem;

export function inside(locate: Locator, ...keys: KeyPath): Locator {
  return (problem) => locate(under(keys, problem));
}

/** Gathers the mistakes in a schema, so that one run shows them all. */
export class Mistakes {
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];

  add(locate: Locator, problem: Problem): void {
    this.problems.push(locate(problem));
  }

  catch(locate: Locator, error: unknown): undefined {
    for (const problem of problemsOf(error)) this.add(locate, problem);
  }

  /** Gives undefined if `read` finds a mistake. */
  attempt<Value>(locate: Locator, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      return this.catch(locate, error);
    }
  }
}
