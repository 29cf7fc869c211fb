import type { Check } from './check.js';
import {
  greaterThan,
  greaterThanOrEqualTo,
  inRange,
  lessThan,
  lessThanOrEqualTo,
} from './checks/comparisons.js';
import { equalTo, isin, notEqualTo, notin } from './checks/membership.js';
import { notNull } from './checks/not-null.js';
import { unique } from './checks/unique.js';
import { nhsNumber, ukPostcode } from './health/identifiers.js';

/** Those that most stages and schemas keep to. The others are loaded when one of them is named. */
export const everydayChecks: readonly Check[] = [
  notNull,
  unique,
  isin,
  notin,
  inRange,
  greaterThan,
  greaterThanOrEqualTo,
  lessThan,
  lessThanOrEqualTo,
  equalTo,
  notEqualTo,
  nhsNumber,
  ukPostcode,
];

export async function allChecks(): Promise<readonly Check[]> {
  return (await import('./checks.js')).checks;
}
