import { type Problem, StagerunError } from '../errors.js';
import { counted } from '../messages.js';
import type { Report } from '../steps/validations/report-format.js';
import { failureTable } from './report/failure-table.js';

/** The data failed a check. No data was written, but the stage's reports were. */
export class ValidationError extends StagerunError {
  /** One for each foreach item, or one. */
  readonly reports: readonly Report[];

  /** `others` are problems that came after the verdict, such as a report that could not be written. */
  constructor(reports: readonly Report[], hint?: string, others: readonly Problem[] = []) {
    const failed = reports.filter(({ passed }) => !passed);
    super('validation', [
      ...failed.map((report, index) => ({
        message: withFailures(
          `${report.stage} failed ${counted(report.checks.filter(({ status }) => status === 'failed').length, 'check')}`,
          report,
        ),
        hint: index === failed.length - 1 ? hint : undefined,
      })),
      ...others,
    ]);
    this.reports = reports;
  }
}

export function withFailures(headline: string, { checks }: Report): string {
  return [headline, ...failureTable(checks)].join('\n  ');
}
