// The checks of a column or a table, in each of the layouts that pandera has written.

import { configurationError } from '../../errors.js';
import { suggest } from '../../messages.js';
import { type Mapping, orderedMapping, without } from '../../yaml/mapping.js';
import { isMapping } from '../../yaml/option.js';
import { plainOf } from '../../yaml/written-value.js';
import { hasId } from '../step.js';
import { inside, type Locator, type Mistakes } from './locator.js';
import type { CheckEntry, KnownCheck, Vocabulary } from './table-schema.js';

export interface Reading {
  readonly vocabulary: Vocabulary;
  readonly mistakes: Mistakes;
  /** Whether pandera wrote the schema, and so may have used forms that would be typos from a person. */
  readonly isFromPandera?: boolean;
}

/** pandera writes these beside a check's arguments. They do not change which rows fail. */
const IGNORED_OPTIONS = ['n_failure_cases', 'title', 'description', 'determined_by_unique'];

/** With `ignore_na: false` a missing value fails in pandera, except in these. */
const PASSED_BY_MISSING = ['not_equal_to', 'notin', 'not_null'];

export function findCheck(name: string, { checks }: Vocabulary): KnownCheck | undefined {
  return checks.find((check) => hasId(check, name));
}

/** The value of `checks`: a mapping by name, or a list. */
export function readChecks(
  checks: unknown,
  locate: Locator,
  reading: Reading,
  inColumn: boolean,
): CheckEntry[] {
  const byName = (mapping: Mapping, within: Locator) =>
    Object.entries(mapping).flatMap(([name, given]) =>
      readCheck(name, given, inside(within, name), reading, inColumn),
    );
  if (!Array.isArray(checks)) return isMapping(checks) ? byName(checks, locate) : [];
  return checks.flatMap((item: unknown, index) => {
    const within = inside(locate, index);
    if (!isMapping(item)) return readCheck(String(item), null, within, reading, inColumn);
    const name = item.id ?? (isMapping(item.options) ? item.options.check_name : undefined);
    if (name === undefined) return byName(item, within);
    return readCheck(String(name), without(item, ['id']), within, reading, inColumn);
  });
}

export function readCheck(
  name: string,
  given: unknown,
  locate: Locator,
  reading: Reading,
  inColumn: boolean,
): CheckEntry[] {
  const entries = reading.mistakes.attempt(locate, (): CheckEntry[] => {
    const check = findCheck(name, reading.vocabulary);
    if (!check) {
      const hint = suggest(
        name,
        reading.vocabulary.checks.map(({ id }) => id),
        'checks',
      );
      throw configurationError(`unknown check "${name}"`, { hint, mention: name });
    }
    if (plainOf(given) === false && check.shorthand === undefined) return [];
    const parsed = argumentsOf(check, given, inColumn);
    const written = reading.isFromPandera ? withListedCharacters(check, parsed) : parsed;
    // pandera's default for a check's name is its id.
    const isNamed = typeof plainOf(written.name) === 'string' && !hasId(check, String(written.name));
    const options = without(written, [
      ...IGNORED_OPTIONS,
      'error',
      'ignore_na',
      ...(isNamed ? [] : ['name']),
    ]);
    const entry = {
      id: check.id,
      options,
      locate,
      ...(typeof plainOf(written.error) === 'string' && { reason: String(written.error) }),
    };
    if (plainOf(written.ignore_na) !== false || PASSED_BY_MISSING.includes(check.id)) return [entry];
    const shared = ['column', 'columns', 'when', ...Object.keys(reading.vocabulary.policyOptions)];
    const own = Object.keys(options).filter((key) => !shared.includes(key));
    return [entry, { id: 'not_null', options: without(options, own), locate }];
  });
  return entries ?? [];
}

/** Python takes a string for a list of its characters. */
function withListedCharacters({ id, shorthand }: KnownCheck, written: Mapping): Mapping {
  const members = shorthand !== undefined && (id === 'isin' || id === 'notin') && written[shorthand];
  return shorthand !== undefined && typeof members === 'string'
    ? { ...written, [shorthand]: [...members] }
    : written;
}

function argumentsOf({ id, shorthand, options }: KnownCheck, given: unknown, inColumn: boolean): Mapping {
  if (!isMapping(given)) {
    if (given === null || given === undefined) return {};
    if (shorthand !== undefined) return { [shorthand]: given };
    if (plainOf(given) === true) return {};
    throw configurationError(`the check "${id}" takes a mapping of options`, {
      hint: `run "stagerun steps ${id}" to see them`,
    });
  }
  const nested = isMapping(given.options) ? without(given.options, ['check_name']) : undefined;
  const flat = nested ? { ...without(given, ['options']), ...nested } : given;
  const written = orderedMapping(
    Object.entries(flat).filter(([, value]) => value !== null && value !== undefined),
  );
  if (shorthand === undefined || shorthand in written) return written;
  // Some releases of pandera call the one argument of any check "value".
  if ('value' in written && !('value' in options))
    return { ...without(written, ['value']), [shorthand]: written.value };
  // Inside a column, `greater_than: {column: start}` names the bound.
  if (inColumn && 'column' in written)
    return { ...without(written, ['column']), [shorthand]: { column: written.column } };
  return written;
}
