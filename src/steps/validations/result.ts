// What validation found. Sensitive columns are masked already, and `gate/results.ts` does the rest.
import type { Frame } from '../../frame/frame.js';
import type { CheckReport, FailureCase, TableCounts } from './report-format.js';

export interface CheckResult extends CheckReport {
  /** Whether a reason may quote any value, as one from a user's function may. */
  readonly reasonsQuoteRows?: boolean;
  /** All that are kept, where the report has only the first. */
  readonly groups?: CheckReport['groups'];
  /** Every failing row, in batches. The engine must still be open. */
  everyCase(): AsyncIterable<readonly FailureCase[]>;
}

export interface TableResult extends TableCounts {
  /** All the rows, as the checks saw them. Its values are NOT masked. */
  readonly frame: Frame;
}

export interface ValidationResults {
  readonly passed: boolean;
  /** In the order of the tables, and then of the validations. */
  readonly results: readonly CheckResult[];
  readonly tableResults: readonly TableResult[];
}
