import type { CheckReport } from '../../steps/validations/report-format.js';
import { checkTitle, groupLabel } from './case-text.js';
import { isMetric } from './report.js';

export const METRIC_HEADING = ['Metric', 'Group', 'Value', 'Result'];

/** Cells of plain text, with a row for each group of each `metric`. */
export function metricValues(checks: readonly CheckReport[]): string[][] {
  return checks.filter(isMetric).flatMap(({ status, scored, groups, ...whole }) =>
    (groups ?? [{ ...whole, passed: status === 'passed' }]).map((one) => [
      checkTitle(whole),
      'key' in one ? groupLabel(one) : '',
      // With no figure, the message says whether it is missing, infinite or masked.
      String(one.figures?.value ?? one.message),
      scored === false ? '' : one.passed ? 'passed' : status,
    ]),
  );
}
