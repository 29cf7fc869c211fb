// What validation found. Everything here is already masked, and may be shown.
import type { Frame } from '../frame/frame.js';
import type { Scalar } from '../source/option.js';
import type { Action } from './policy.js';

/** Stands for a sensitive value. */
export const MASK = '***';

/**
 * - `failed` stops the stage.
 * - `tolerated`: rows failed, but no more than `max_failures`, and they were kept.
 */
export type CheckStatus = 'passed' | 'failed' | 'warned' | 'tolerated' | 'dropped' | 'quarantined';

export interface FailureCase {
  /** Its place in the table that was validated, from 1. */
  readonly row: number;
  /** The file that the row came from, where it can be traced. */
  readonly file: string | null;
  /** The line on which it starts there, if the format has lines. */
  readonly line: number | null;
  /** Dates, lists and very large integers are text. The values of several columns read `a=1, b=2`. */
  readonly value: Scalar;
  readonly reason: string;
}

export interface CheckResult {
  readonly table: string;
  /** The check's id, or the rule of a schema: `required`, `dtype`, `not_null`, `unique`, `strict` or `ordered`. */
  readonly check: string;
  /** The names in `columns`, with commas between, or the path of a nested field; null if there are none. */
  readonly column: string | null;
  readonly columns: readonly string[];
  readonly dimension: string;
  readonly status: CheckStatus;
  /** Its `on_failure`. */
  readonly action: Action;
  /** Whether it judges each row, or the table as a whole. For the latter, `failed` is 0 and there are no cases. */
  readonly level: 'row' | 'table';
  /** How many rows it looked at: those that `when` selects. */
  readonly rows: number;
  readonly failed: number;
  /** The first failing rows. */
  readonly cases: readonly FailureCase[];
  /** What a check of the whole table found, or what else there is to say, such as that `max_failures` was passed. */
  readonly message?: string;
  /** Counts, shares and test statistics, such as `p_value`. */
  readonly figures?: Readonly<Record<string, number>>;
  /** Every failing row, in batches. The engine must still be open. */
  everyCase(): AsyncIterable<readonly FailureCase[]>;
}

/** `rows` is always `kept + dropped + quarantined`. */
export interface TableResult {
  readonly table: string;
  readonly rows: number;
  readonly kept: number;
  readonly dropped: number;
  readonly quarantined: number;
  /** All the rows, as the checks saw them. Its values are NOT masked. */
  readonly frame: Frame;
}

export interface ValidationResults {
  readonly passed: boolean;
  /** In the order of the tables, and then of the validations. */
  readonly results: readonly CheckResult[];
  readonly tableResults: readonly TableResult[];
}
