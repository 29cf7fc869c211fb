// The JSON report. schemas/report.schema.json describes it, and the other reports are made from it.
import type { CheckResult, TableResult } from '../validations/result.js';
import { columnScores, dimensionScores, type Scores, scoreOf } from './scores.js';

export type CheckReport = Omit<CheckResult, 'everyCase'>;

export interface TableReport extends Omit<TableResult, 'frame'> {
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

export interface Validated {
  /** For an item of a foreach stage, `name@item`, as DVC names it. */
  readonly stage: string;
  readonly results: readonly CheckResult[];
  readonly tables: readonly TableResult[];
}

export function buildReport({ stage, results, tables }: Validated): Report {
  const checks = results.map(({ everyCase: _, cases, ...check }) => ({ ...check, cases }));
  return {
    version: 1,
    stage,
    passed: checks.every(({ status }) => status !== 'failed'),
    score: scoreOf(checks),
    dimensions: dimensionScores(checks),
    tables: tables.map(({ frame: _, ...table }) => {
      const own = checksOn(table, checks);
      return { ...table, score: scoreOf(own), dimensions: dimensionScores(own), columns: columnScores(own) };
    }),
    checks,
  };
}

export function checksOn(
  { table }: { readonly table: string },
  checks: readonly CheckReport[],
): CheckReport[] {
  return checks.filter((check) => check.table === table);
}
