// The options that every validation takes, and the policy that they set.

import { configurationError, type KeyPath } from '../../errors.js';
import { either, flag, integer, oneOf, optional, text, type ValuesOf } from '../../yaml/option.js';
import type { Action } from './report-format.js';

export const dimensions = [
  'completeness',
  'uniqueness',
  'validity',
  'consistency',
  'timeliness',
  'accuracy',
] as const;

export type Dimension = (typeof dimensions)[number];

export const policyOptions = {
  on_failure: optional(
    oneOf('error', 'warn', 'drop', 'quarantine'),
    'What a failure does: stop the stage (the default), warn, drop the rows, or move them to KEY_rejected.',
  ),
  raise_warning: optional(flag, 'The same as "on_failure: warn", as pandera spells it.'),
  max_failures: optional(
    either(integer({ minimum: 0 }), text),
    'How many rows may fail, such as 10 or "1%". Any more is an error.',
  ),
  sensitive: optional(
    flag,
    'Whether to mask the values of its columns in every log and report. By default NHS numbers are, and what is made from a masked column.',
  ),
  dimension: optional(
    text,
    `The dimension of data quality that it counts towards: ${dimensions.join(', ')}, or your own.`,
  ),
};

/** One `max_failures`. The rules that share the object share the limit. */
export interface FailureLimit {
  readonly written: string;
  rowsOf(total: number): number;
}

export interface Policy {
  readonly action: Action;
  readonly maxFailures?: FailureLimit;
  readonly sensitive?: boolean;
  readonly dimension?: string;
}

/** An option that is not set comes from `outer`. */
export function policyOf(
  options: ValuesOf<typeof policyOptions>,
  outer: Policy = { action: 'error' },
  at: KeyPath = [],
): Policy {
  const limit = options.max_failures;
  return {
    action: options.on_failure ?? (options.raise_warning ? 'warn' : outer.action),
    maxFailures: limit === undefined ? outer.maxFailures : failureLimitOf(limit, [...at, 'max_failures']),
    sensitive: outer.sensitive || (options.sensitive ?? outer.sensitive),
    dimension: options.dimension ?? outer.dimension,
  };
}

/** For pandera's `drop_invalid_rows`. Quarantine also removes the rows, and keeps them. */
export function droppingUnder(outer: Policy): Policy {
  return outer.action === 'quarantine' ? outer : { ...outer, action: 'drop' };
}

function failureLimitOf(limit: number | string, at: KeyPath): FailureLimit {
  if (typeof limit === 'number') return { written: String(limit), rowsOf: () => limit };
  const [, whole, decimals = ''] = /^(\d+)(?:\.(\d+))? ?%$/.exec(limit) ?? [];
  if (whole === undefined || Number.parseFloat(limit) > 100) {
    throw configurationError(`"max_failures" must be a number of rows or a percentage, not "${limit}"`, {
      hint: 'write 10 for ten rows, or "1%"',
      at,
    });
  }
  // In floats, 29% of 100 rows would be 28.
  const [numerator, denominator] = [BigInt(whole + decimals), 100n * 10n ** BigInt(decimals.length)];
  return { written: limit, rowsOf: (total) => Number((BigInt(total) * numerator) / denominator) };
}

/** Combines the `sensitive` options for one column: true wins over false. */
export function strictest(given: readonly (boolean | undefined)[]): boolean | undefined {
  return given.includes(true) || given.find((one) => one === false);
}
