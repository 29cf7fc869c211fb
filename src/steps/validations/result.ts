// What validation found. Everything here is already masked, and may be shown.
import type { Frame } from '../../frame/frame.js';
import type { CheckReport, FailureCase, TableCounts } from './report-format.js';

export interface CheckResult extends CheckReport {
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
