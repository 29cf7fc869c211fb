import type { CheckReport, Report } from '../../steps/validations/report-format.js';
import { groupedBy } from '../../yaml/mapping.js';
import { groupLabel } from './case-text.js';
import { checksOn, distinctNames, isMetric } from './report.js';
import { scoreOf } from './scores.js';

/** Numbers alone, under names that stay the same from commit to commit, for `dvc metrics diff`. */
export function metricsOf({ version, passed, score, dimensions, tables, checks }: Report): object {
  return {
    version,
    passed: Number(passed),
    checks: checks.length,
    failing_checks: checks.filter(({ status }) => status !== 'passed').length,
    score,
    dimensions,
    tables: Object.fromEntries(
      tables.map(({ table, ...figures }) => [
        table,
        { ...figures, checks: byName(checksOn({ table }, checks)) },
      ]),
    ),
  };
}

/** A check's name, or else `in_range(age)`. Those with no name come first, so that a named one never takes their key. */
function byName(checks: readonly CheckReport[]): object {
  const nameOf = distinctNames(checks);
  return keyed(
    checks.toSorted((a, b) => Number(a.name !== undefined) - Number(b.name !== undefined)),
    (one) => nameOf(one) ?? (one.columns.length === 0 ? one.check : `${one.check}(${one.columns})`),
    (check) => ({
      ...check.figures,
      ...(check.level === 'row' && { failed: check.failed }),
      ...(check.scored !== false && { pass_rate: scoreOf([check]) }),
      ...(isMetric(check) &&
        check.groups && { groups: keyed(check.groups, groupLabel, ({ figures }) => ({ ...figures })) }),
    }),
  );
}

/** The second item with a key gets `key#2`. */
function keyed<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => string,
  figuresOf: (item: Item) => object,
): object {
  const entries = new Map<string, object>();
  for (const [key, same] of groupedBy(items, (item) => [keyOf(item)])) {
    let count = 1;
    const numbered = () => (count === 1 ? key : `${key}#${count}`);
    for (const item of same) {
      while (entries.has(numbered())) count++;
      entries.set(numbered(), figuresOf(item));
    }
  }
  return Object.fromEntries(entries);
}
