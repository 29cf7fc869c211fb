import type { CheckReport, Report } from '../../steps/validations/report-format.js';
import { groupedBy } from '../../yaml/mapping.js';
import { checksOn } from './report.js';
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

/** `in_range(age)`, and `in_range(age)#2` for a second check of that kind on the column. */
function byName(checks: readonly CheckReport[]): object {
  const groups = groupedBy(checks, ({ check, columns }) => [
    columns.length === 0 ? check : `${check}(${columns})`,
  ]);
  return Object.fromEntries(
    [...groups].flatMap(([name, sameName]) =>
      sameName.map((check, index) => [
        index === 0 ? name : `${name}#${index + 1}`,
        {
          ...check.figures,
          ...(check.level === 'row' && { failed: check.failed }),
          pass_rate: scoreOf([check]),
        },
      ]),
    ),
  );
}
