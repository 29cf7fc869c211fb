import type { Check } from './check.js';
import { foreignKey, noOverlap } from './checks/foreign-key.js';
import { notNull } from './checks/not-null.js';
import { unique } from './checks/unique.js';
import { healthChecks } from './health/health-checks.js';

/** Each is a step, and may stand in a schema. */
export const checks: readonly Check[] = [notNull, unique, foreignKey, noOverlap, ...healthChecks];
