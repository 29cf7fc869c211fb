import { suggest } from '../../messages.js';
import { checkOptions } from '../../yaml/check-options.js';
import type { Mapping } from '../../yaml/mapping.js';
import { isMapping, type Option } from '../../yaml/option.js';
import { inside, type Locator } from './locator.js';
import { findCheck, type Reading, readCheck, readChecks } from './read-checks.js';
import type { CheckEntry } from './table-schema.js';

interface Keys<Settings> {
  /** Undefined if they hold a mistake. */
  readonly settings: Settings | undefined;
  readonly policy: Mapping;
  readonly checks: CheckEntry[];
}

/** Sorts the keys of a table or a column into its own settings, its policy and its checks. Null means "not set". */
export function readKeys<Settings>(
  shape: Option<Settings>,
  written: unknown,
  owner: 'schema' | 'column',
  locate: Locator,
  reading: Reading,
): Keys<Settings> {
  const { vocabulary, mistakes } = reading;
  if (!isMapping(written)) {
    const hint = owner === 'column' && typeof written === 'string' ? `write {dtype: ${written}}` : undefined;
    mistakes.add(locate, { message: `a ${owner} must be a mapping`, hint });
    return { settings: undefined, policy: {}, checks: [] };
  }
  const ownKeys = Object.keys(shape.schema.properties ?? {});
  const policyKeys = Object.keys(vocabulary.policyOptions);
  const among = (keys: readonly string[]) =>
    Object.fromEntries(
      Object.entries(written).filter(([key, value]) => keys.includes(key) && value !== null),
    );
  const checks = Object.entries(written).flatMap(([key, value]) => {
    if (key === 'checks') return readChecks(value, inside(locate, key), reading, owner === 'column');
    if (ownKeys.includes(key) || policyKeys.includes(key)) return [];
    if (findCheck(key, vocabulary))
      return readCheck(key, value, inside(locate, key), reading, owner === 'column');
    const names = [...ownKeys, ...policyKeys, ...vocabulary.checks.map(({ id }) => id)];
    const message = `unknown key "${key}" in a ${owner}`;
    mistakes.add(locate, { message, hint: suggest(key, names, 'keys'), at: [key], mention: key });
    return [];
  });
  return {
    settings: mistakes.attempt(locate, () => checkOptions(shape, among(ownKeys))),
    policy: among(policyKeys),
    checks,
  };
}
