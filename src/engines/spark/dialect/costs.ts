// Roughly the nanoseconds that one of Spark's cores takes for a row.
import type { Costs } from '../../sql/dialect.js';
import { costOf } from '../../sql/spellings/costs.js';

export const costs: Costs = {
  of: costOf,
  passOn: 5,
  rowNumber: 1000,
  join: 50,
  store: 1000,
  // Spark's optimiser moves values past filters itself.
  worthDeferring: Infinity,
  maxListed: 48,
};
