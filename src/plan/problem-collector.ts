import type { Load, Stage } from '../config/stage.js';
import { type KeyPath, type Problem, problemsOf, under } from '../errors.js';
import type { Findings } from './plan.js';

/** Gives a position to a problem of the part of a stage that stands at `at`. */
export function locateUnder(stage: Stage, at: KeyPath, problem: Problem): Problem {
  return stage.locate(under(at, problem));
}

/** Collects the problems of one stage, so that they can all be shown at once. */
export class ProblemCollector {
  constructor(
    readonly stage: Stage,
    private readonly findings: Findings,
  ) {}

  note(kind: keyof Findings, at: KeyPath, ...problems: readonly Problem[]): void {
    this.findings[kind].push(...problems.map((problem) => this.locate(at, problem)));
  }

  /** A problem with one of an entry's options is the stage's; any other is the file's. */
  noteForInput({ at }: Pick<Load, 'at'>, problems: readonly Problem[]): void {
    for (const problem of problems)
      this.note(problem.at ? 'mistakes' : 'inputErrors', problem.at ? at : [...at, 'path'], problem);
  }

  locate(at: KeyPath, problem: Problem): Problem {
    return locateUnder(this.stage, at, problem);
  }

  /** Gives undefined, and notes the mistakes, if `action` throws. */
  attempt<Result>(at: KeyPath, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      this.note('mistakes', at, ...problemsOf(error));
      return undefined;
    }
  }

  /** Likewise, for an action that may give a promise. */
  async attemptAsync<Result>(at: KeyPath, action: () => Result): Promise<Awaited<Result> | undefined> {
    try {
      return await action();
    } catch (error) {
      this.note('mistakes', at, ...problemsOf(error));
      return undefined;
    }
  }
}
