import type { Check } from '../declare-check.js';
import { healthChecks } from '../health/health-checks.js';
import { assert } from './assert.js';
import { greaterThan, greaterThanOrEqualTo, inRange, lessThan, lessThanOrEqualTo } from './comparisons.js';
import { cardinality, nullFraction, rowCount, splitRatio } from './counts.js';
import { drift } from './drift.js';
import { foreignKey, noOverlap } from './foreign-key.js';
import { hasFormat } from './format.js';
import { isSorted } from './is-sorted.js';
import { jsonSchema } from './json-schema.js';
import { equalTo, isin, notEqualTo, notin, uniqueValuesEq } from './membership.js';
import { metric } from './metric.js';
import { notNull } from './not-null.js';
import { approxEq, isFiniteNumber } from './numbers.js';
import { outliers } from './outliers.js';
import { duplicated, isnull, notnull } from './pandas-tests.js';
import { strContains, strEndswith, strLength, strMatches, strStartswith } from './text.js';
import { twoSampleTtest } from './two-sample-ttest.js';
import { unique } from './unique.js';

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
  metric,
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
