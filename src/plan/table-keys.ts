import { configurationError, type KeyPath, rejectMistakes } from '../errors.js';
import { suggest } from '../messages.js';
import { rejectedKey } from '../steps/validations/removal.js';
import { mapOver } from '../yaml/mapping.js';
import { replaceTables } from './plan.js';
import type { ProblemCollector } from './problem-collector.js';
import type { TableSelection } from './selection.js';

/**
 * - `loaded` and `made` tables are selected by default, and written.
 * - A `reference` is a loaded table that a step has read as its `other`, in a stage that writes one file.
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

  /** Where the stage writes one file, the tables that were only looked up in are left out from here on. */
  noteReferences(others: readonly string[], selected: readonly string[]): void {
    if (this.collector.stage.write?.hasKey !== false) return;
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

  /** The tables to write. */
  written(selection: TableSelection): string[] {
    const keys = [...this.roles.keys()];
    this.collector.note('warnings', ['write'], ...selection.unmatchedPatterns(keys));
    const chosen = selection.choose(keys, this.having('loaded', 'made'));
    return keys.filter((key) => chosen.includes(key) || this.rejected.includes(key));
  }

  private having(...roles: readonly Role[]): string[] {
    return [...this.roles.keys()].filter((key) => roles.some((role) => role === this.roles.get(key)));
  }
}
