import { type KeyPath, type Problem, problemsOf, under } from '../../errors.js';

/** Where a part of a schema was written. It takes a problem whose `at` starts there, and says where that is. */
export type Place = (problem: Problem) => Problem;

export function inside(place: Place, ...keys: KeyPath): Place {
  return (problem) => place(under(keys, problem));
}

/** Gathers the mistakes in a schema, so that one run shows them all. */
export class Mistakes {
  readonly problems: Problem[] = [];

  add(place: Place, problem: Problem): void {
    this.problems.push(place(problem));
  }

  catch(place: Place, error: unknown): undefined {
    for (const problem of problemsOf(error)) this.add(place, problem);
  }

  /** Gives undefined if `read` finds a mistake. */
  attempt<Value>(place: Place, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      return this.catch(place, error);
    }
  }
}
