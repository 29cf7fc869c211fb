// All that relies on how DuckDB's optimiser works. Any release may change that, so its version is pinned.
// optimiser.test.ts has the wrong results that these prevent.

export const DISABLED_OPTIMISERS = [
  // These evaluate expressions in rows that an earlier filter removed.
  'filter_pushdown',
  'filter_pullup',
  // These lose the order of the rows.
  'in_clause',
  'common_subplan',
];

/** DuckDB keeps no statistics through `least`, and does not simplify it away. */
export function optimiserBarrier(column: string): string {
  return `least(${column})`;
}

/** A hash cannot be had from statistics, as a count or a maximum can. */
export function forceEvaluation(column: string): string {
  return `(max(hash(${column})) % 2)::BIGINT`;
}

/** Outside a group, DuckDB may turn a pattern into LIKE, which takes no notice of where ^ and $ stand. */
export function patternBarrier(pattern: string): string {
  return `(${pattern})`;
}
