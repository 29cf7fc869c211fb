// A schema's `index`, on the columns that pandas would hold as the index.
import { quoted } from '../../../messages.js';
import type { IndexSchema } from '../../schema/table-schema.js';
import type { Policy } from '../policy.js';
import { unmetVerdict, type Verdict } from '../rule.js';
import {
  type LocatedCheck,
  type PreparedColumn,
  type Preparing,
  prepareChecks,
  prepareColumn,
} from './prepare-column.js';

export interface PreparedIndex extends Omit<IndexSchema, 'unnamed' | 'checks'> {
  readonly unnamed: readonly PreparedColumn[];
  readonly checks: readonly LocatedCheck[];
}

export async function prepareIndex(
  index: IndexSchema,
  coerce: boolean,
  policy: Policy,
  preparing: Preparing,
): Promise<PreparedIndex> {
  const unnamed: PreparedColumn[] = [];
  for (const written of index.unnamed) {
    const level = await prepareColumn({ ...written, coerce: coerce || written.coerce }, policy, preparing);
    // Columns are masked by name, from the moment that they are loaded.
    if (!policy.sensitive && [level, ...level.checks].some((owner) => owner.policy.sensitive)) {
      preparing.mistakes.add(level.locate, {
        message: 'an index level with no name cannot be sensitive',
        hint: 'give it the "name" of its column',
      });
    }
    unnamed.push(level);
  }
  return { ...index, unnamed, checks: await prepareChecks(index.checks, 'table', policy, preparing) };
}

/** The unnamed levels and the checks, on the columns in `held`. A level that has none is pandas' row numbers. */
export function appliedTo(
  { names, unnamed, checks }: PreparedIndex,
  held: readonly string[],
): { levels: PreparedColumn[]; checks: LocatedCheck[] } {
  const columnOf = (level: string) =>
    unnamed.some(({ name }) => name === level) ? held[Number(level)] : level;
  return {
    levels: unnamed.flatMap((level) => {
      const name = columnOf(level.name);
      return name === undefined || names.includes(name) ? [] : [{ ...level, name }];
    }),
    checks: checks.flatMap((check) => {
      const columns = (check.columns ?? []).map(columnOf);
      return columns.every((name) => name !== undefined) ? [{ ...check, columns }] : [];
    }),
  };
}

/** The failures of `strict` and `ordered` under `multiindex`, by check. */
export function indexFailures(
  { names, unnamed, strict, ordered }: PreparedIndex,
  held: readonly string[],
  table: string,
): [check: string, Verdict][] {
  const failures: [string, Verdict][] = [];
  const fail = (check: string, fault: string, hint: string) =>
    failures.push([
      check,
      unmetVerdict({ message: `the index of table "${table}" ${fault}`, hint, at: ['index'] }),
    ]);
  const others = held.filter(
    (name, position) => !names.includes(name) && !unnamed.some((level) => level.name === String(position)),
  );
  if (strict && others.length > 0)
    fail(
      'strict',
      `has ${quoted(others)}, which the schema does not list`,
      'add a level to "index" for each',
    );
  const found = held.filter((name) => names.includes(name));
  if (ordered && names.filter((name) => held.includes(name)).some((name, at) => name !== found[at]))
    fail('ordered', `is in the order ${quoted(found)}`, 'reorder it, or set "multiindex: {ordered: false}"');
  return failures;
}
