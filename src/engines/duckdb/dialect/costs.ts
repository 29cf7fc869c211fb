// Roughly the nanoseconds that DuckDB takes for a row.
import type { Costs } from '../../sql/dialect.js';
import { costOf } from '../../sql/spellings/costs.js';

export const costs: Costs = {
  of: costOf,
  passOn: 5,
  rowNumber: 50,
  join: 50,
  store: 150,
  worthDeferring: 50,
  maxListed: 48,
};
