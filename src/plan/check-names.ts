import type { Problem } from '../errors.js';
import type { CheckName, ValidationStep } from '../steps/validations/validation.js';
import type { Selected } from './plan.js';
import type { ProblemCollector } from './problem-collector.js';

/** Finds two checks of one table with one name, whose histories in the metrics would get mixed up. */
export class CheckNames {
  private readonly seen = new Map<string, { readonly check: CheckName; readonly round: object }>();

  constructor(private readonly collector: ProblemCollector) {}

  addRound(round: readonly Selected<ValidationStep>[]): void {
    for (const { step, keys, at } of round) {
      for (const check of step.checkNames ?? []) {
        for (const table of keys) {
          const id = JSON.stringify([table, check.name]);
          const earlier = this.seen.get(id);
          this.seen.set(id, { check, round });
          if (!earlier) continue;
          const mayRepeat = check.mayRepeat && earlier.check.mayRepeat;
          // One schema may well be applied both before and after a transformation.
          if (mayRepeat && earlier.round !== round) continue;
          this.collector.note(mayRepeat ? 'warnings' : 'mistakes', at, check.locate(repeated(check, table)));
        }
      }
    }
  }
}

function repeated({ name }: CheckName, table: string): Problem {
  return {
    message: `two checks of table "${table}" are named "${name}"`,
    hint: 'give each its own name, which is its key in the metrics',
  };
}
