import type { Write } from '../config/stage.js';
import { configurationError, type KeyPath, rejectMistakes } from '../errors.js';
import { suggest } from '../messages.js';
import { rejectedKey } from '../steps/validations/removal.js';
import { mapOver } from '../yaml/mapping.js';
import { replaceTables } from './plan.js';
import type { ProblemCollector } from './problem-collector.js';
import { selectionOf, type TableSelection } from './selection.js';

/**
 * - `loaded` and `made` tables are selected by default, and written.
 * - A `reference` is a loaded table that a step has read as its `other`, in a stage with no `${key}` in `write`.
 * - A `rejected` table holds quarantined rows. It is written as it is.
 */
type Role = 'loaded' | 'made' | 'reference' | 'rejected';

/** Follows which tables exist from step to step. */
export class TableKeys {
  private roles: Map<string, Role>;

  constructor(
    loaded: readonly string[],
    private readonly collector: ProblemCollector,
  ) {
    this.roles = mapOver(loaded, () => 'loaded');
  }

  /** The tables that a step applies to. Throws if one of its `others` does not exist. */
  select(selection: TableSelection, others: readonly string[], at: KeyPath): string[] {
    const keys = [...this.roles.keys()];
    rejectMistakes(
      others
        .filter((key) => !this.roles.has(key))
        .map((key) => ({
          message: `there is no table "${key}"`,
          hint: suggest(key, keys, 'tables'),
          mention: key,
        })),
    );
    this.collector.note('warnings', at, ...selection.unmatchedPatterns(keys));
    const ordinary = this.having('loaded', 'made');
    const rest = ordinary.filter((key) => !others.includes(key));
    return selection.choose(keys, rest.length > 0 ? rest : ordinary);
  }

  /** Where each entry of `write` takes one table, the tables that were only looked up in are left out from here on. */
  noteReferences(others: readonly string[], selected: readonly string[]): void {
    const { writes } = this.collector.stage;
    if (writes.length === 0 || writes.some(({ hasKey }) => hasKey)) return;
    for (const key of others)
      if (this.roles.get(key) === 'loaded' && !selected.includes(key)) this.roles.set(key, 'reference');
  }

  replace(selected: readonly string[], results: readonly string[]): void {
    const taken = results.find((key) => this.roles.has(key) && !selected.includes(key));
    if (taken !== undefined) {
      throw configurationError(`this step would overwrite the table "${taken}"`, {
        hint: 'choose another key for its result',
        mention: taken,
      });
    }
    this.roles = replaceTables(
      this.roles,
      selected,
      mapOver(results, (key) => this.roles.get(key) ?? 'made'),
    );
  }

  quarantine(keys: readonly string[]): void {
    for (const key of keys.map(rejectedKey)) {
      if ((this.roles.get(key) ?? 'rejected') !== 'rejected') {
        throw configurationError(`quarantined rows go to the table "${key}", which exists already`, {
          hint: 'give that table another key, with "key_map"',
        });
      }
      this.roles.set(key, 'rejected');
    }
  }

  get rejected(): string[] {
    return this.having('rejected');
  }

  /** The tables that an entry of `write` takes. Outside a list it is the only one, so it takes all rejected tables. */
  written(write: Write): string[] {
    const keys = [...this.roles.keys()];
    const selection = selectionOf(write, write.at);
    this.collector.note('warnings', write.at, ...selection.unmatchedPatterns(keys));
    const chosen = selection.choose(keys, [
      ...this.having('loaded', 'made'),
      ...(write.hasKey ? this.rejected : []),
    ]);
    const forced = write.at.length === 1 ? this.rejected : [];
    return keys.filter((key) => chosen.includes(key) || forced.includes(key));
  }

  private having(...roles: readonly Role[]): string[] {
    return [...this.roles.keys()].filter((key) => roles.some((role) => role === this.roles.get(key)));
  }
}
