import type { KeyPath } from '../errors.js';
import type { Executor } from '../frame/relation.js';

/** The steps whose values a cluster may have yet to compute. One that cannot be computed still fails its own step. */
export class DeferredSteps {
  private readonly steps: { readonly at: KeyPath; evaluate(): Promise<void> }[] = [];

  constructor(private readonly executor: Executor) {}

  noteEndOf(at: KeyPath): void {
    const evaluate = this.executor.cluster?.takeDeferred();
    if (evaluate) this.steps.push({ at, evaluate });
  }

  /** The last comes first, since its query usually computes those before it too. */
  async evaluate(): Promise<void> {
    for (const step of this.steps.toReversed()) await step.evaluate();
  }

  /** An error in any query may be that of an earlier step. */
  async firstFailure(): Promise<{ at: KeyPath; error: unknown } | undefined> {
    for (const { at, evaluate } of this.steps) {
      try {
        await evaluate();
      } catch (error) {
        return { at, error };
      }
    }
    return undefined;
  }
}
