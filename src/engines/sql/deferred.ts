import type { Query, Source } from './query.js';

/**
 * Rows with values that might fail, where a query for that alone would cost a job. A later query that reads every one
 * of those rows usually computes them, and then none is needed.
 */
export class DeferredValues {
  /** Set during a step that is tried again if a value fails, and so cannot leave that to a later one. */
  areUrgent = false;
  private readonly waiting = new Set<Source>();
  private recent: Query[] = [];

  add(query: Query): void {
    this.waiting.add(query.source);
    this.recent.push(query);
  }

  isWaiting(source: Source): boolean {
    return this.waiting.has(source);
  }

  /** Ends a step. Gives what it deferred. */
  take(): Query[] {
    const taken = this.recent;
    [this.recent, this.areUrgent] = [[], false];
    return taken;
  }

  /** Call it once a query has read all the rows of a source. */
  noteRead(source: Source): void {
    if (this.waiting.size === 0) return;
    const read = new Set([source]);
    for (const each of read) {
      this.waiting.delete(each);
      for (const input of each.readsAllOf ?? each.inputs) read.add(input);
    }
  }
}
