// Builds the JSON report. The other reports are made from it.
import type { Gate } from '../../gate/gate.js';
import type { CheckReport, Report } from '../../steps/validations/report-format.js';
import type { CheckResult, TableResult } from '../../steps/validations/result.js';
import { columnScores, dimensionScores, scoreOf } from './scores.js';

const FIRST_GROUPS = 10;

export interface Validated {
  /** For an item of a foreach stage, `name@item`, as DVC names it. */
  readonly stage: string;
  readonly results: readonly CheckResult[];
  readonly tables: readonly TableResult[];
}

/** The `results` have passed the gate. */
export function buildReport({ stage, results, tables }: Validated, gate: Gate): Report {
  const checks = results.map(({ everyCase: _, reasonsQuoteRows: __, cases, groups, ...check }) => ({
    ...check,
    ...(groups && { groups: isMetric(check) ? groups : groups.slice(0, FIRST_GROUPS) }),
    cases,
  }));
  return {
    version: 1,
    stage: gate.text(stage),
    passed: checks.every(({ status }) => status !== 'failed'),
    score: scoreOf(checks),
    dimensions: dimensionScores(checks),
    tables: tables.map(({ frame: _, ...counts }) => {
      const table = { ...counts, table: gate.name(counts.table) };
      const own = checksOn(table, checks);
      return { ...table, score: scoreOf(own), dimensions: dimensionScores(own), columns: columnScores(own) };
    }),
    checks,
  };
}

export function isMetric({ check }: Pick<CheckReport, 'check'>): boolean {
  return check === 'metric';
}

export function checksOn(
  { table }: { readonly table: string },
  checks: readonly CheckReport[],
): CheckReport[] {
  return checks.filter((check) => check.table === table);
}

/** Gives the `name` of one of a table's checks. A name that has results for several columns reads `name(column)`. */
export function distinctNames(checks: readonly CheckReport[]): (check: CheckReport) => string | undefined {
  const shared = new Set<string>();
  const columns = new Map<string, string | null>();
  for (const { name, column } of checks) {
    if (name === undefined) continue;
    if (columns.has(name) && columns.get(name) !== column) shared.add(name);
    columns.set(name, column);
  }
  return ({ name, column }) =>
    name !== undefined && column !== null && shared.has(name) ? `${name}(${column})` : name;
}
