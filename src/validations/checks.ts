import type { Check } from './check.js';
import { foreignKey, noOverlap } from './checks/foreign-key.js';
import { notNull } from './checks/not-null.js';

/** Each is a step, and may stand in a schema. */
export const checks: readonly Check[] = [notNull, foreignKey, noOverlap];
