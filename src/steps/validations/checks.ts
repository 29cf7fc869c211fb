import type { Check } from './check.js';
import { assert } from './checks/assert.js';
import {
  greaterThan,
  greaterThanOrEqualTo,
  inRange,
  lessThan,
  lessThanOrEqualTo,
} from './checks/comparisons.js';
import { cardinality, nullFraction, rowCount, splitRatio } from './checks/counts.js';
import { drift } from './checks/drift.js';
import { foreignKey, noOverlap } from './checks/foreign-key.js';
import { hasFormat } from './checks/format.js';
import { isSorted } from './checks/is-sorted.js';
import { jsonSchema } from './checks/json-schema.js';
import { equalTo, isin, notEqualTo, notin, uniqueValuesEq } from './checks/membership.js';
import { notNull } from './checks/not-null.js';
import { approxEq, isFiniteNumber } from './checks/numbers.js';
import { outliers } from './checks/outliers.js';
import { duplicated, isnull, notnull } from './checks/pandas-tests.js';
import { strContains, strEndswith, strLength, strMatches, strStartswith } from './checks/text.js';
import { twoSampleTtest } from './checks/two-sample-ttest.js';
import { unique } from './checks/unique.js';
import { healthChecks } from './health/health-checks.js';

/** Each is a step, and may stand in a schema. */
export const checks: readonly Check[] = [
  equalTo,
  notEqualTo,
  greaterThan,
  greaterThanOrEqualTo,
  lessThan,
  lessThanOrEqualTo,
  inRange,
  isin,
  notin,
  strMatches,
  strContains,
  strStartswith,
  strEndswith,
  strLength,
  uniqueValuesEq,
  notNull,
  approxEq,
  isFiniteNumber,
  isSorted,
  hasFormat,
  outliers,
  unique,
  assert,
  rowCount,
  nullFraction,
  cardinality,
  twoSampleTtest,
  drift,
  foreignKey,
  noOverlap,
  splitRatio,
  jsonSchema,
  isnull,
  notnull,
  duplicated,
  ...healthChecks,
];
