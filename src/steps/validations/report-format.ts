// The JSON report, which is public: schemas/report.schema.json describes it, and the library returns it.

/** What `on_failure` may be. */
export type Action = 'error' | 'warn' | 'drop' | 'quarantine';

/**
 * - `failed` stops the stage.
 * - `tolerated`: rows failed, but no more than `max_failures`, and they were kept.
 */
export type CheckStatus = 'passed' | 'failed' | 'warned' | 'tolerated' | 'dropped' | 'quarantined';

export interface FailureCase {
  /** Its position in the table that was validated, from 1. */
  readonly row: number;
  /** The file that the row came from, where it can be traced. */
  readonly file: string | null;
  /** The line on which it starts there, if the format has lines. */
  readonly line: number | null;
  /** Dates, lists and very large integers are text. The values of several columns read `a=1, b=2`. */
  readonly value: string | number | boolean | null;
  readonly reason: string;
}

/** One group of a check of a whole table that has `groupby`. */
export interface GroupReport {
  /** Its value in each of the `groupby` columns. */
  readonly key: Readonly<Record<string, FailureCase['value']>>;
  readonly rows: number;
  readonly passed: boolean;
  readonly message: string;
  readonly figures?: Readonly<Record<string, number>>;
}

export interface CheckReport {
  readonly table: string;
  /** The check's id, or the rule of a schema: `required`, `dtype`, `not_null`, `unique`, `strict` or `ordered`. */
  readonly check: string;
  /** Its `name`, if it has one. */
  readonly name?: string;
  /** The names in `columns`, with commas between, or the path of a nested field; null if there are none. */
  readonly column: string | null;
  readonly columns: readonly string[];
  readonly dimension: string;
  readonly status: CheckStatus;
  /** Its `on_failure`. */
  readonly action: Action;
  /** Whether it checks each row, or the table as a whole. For the latter, `failed` is 0 and there are no cases. */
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
  /** Set on a `metric` with no bounds, which cannot fail and counts in no score. */
  readonly scored?: false;
  /** The first groups that failed, or every group of a `metric`, in the order of their keys. */
  readonly groups?: readonly GroupReport[];
}

/** `rows` is always `kept + dropped + quarantined`. */
export interface TableCounts {
  readonly table: string;
  readonly rows: number;
  readonly kept: number;
  readonly dropped: number;
  readonly quarantined: number;
}

/** Shares from 0 to 1, by dimension or by column. */
export type Scores = Readonly<Record<string, number>>;

export interface TableReport extends TableCounts {
  /** The share of verdicts on its rows that are passes, from 0 to 1. */
  readonly score: number;
  readonly dimensions: Scores;
  readonly columns: Scores;
}

/** What the validations found. It is plain data, and sensitive values are masked. */
export interface Report {
  readonly version: 1;
  readonly stage: string;
  /** False if a check stopped the stage. Warnings and removed rows do not. */
  readonly passed: boolean;
  readonly score: number;
  readonly dimensions: Scores;
  readonly tables: readonly TableReport[];
  readonly checks: readonly CheckReport[];
}
