import { messageOf, StagerunError } from '../errors.js';
import type { Plan } from '../plan/plan.js';
import type { Report } from '../steps/validations/report-format.js';
import type { TableResult } from '../steps/validations/result.js';
import type { ItemRun } from './item-run.js';
import { buildReport, type Validated } from './report/report.js';
import { writeReport } from './report/write-report.js';
import type { Staging } from './staging.js';

/** A report file that could not be written. */
export interface Unwritten {
  readonly name: string;
  readonly error: unknown;
}

/** Builds the report of a run, and stages each file that the stage asks for. One that fails does not stop the rest. */
export async function reportOn(
  run: ItemRun,
  { stage, reports }: Plan,
  staging: Staging,
): Promise<{ report: Report; unwritten: Unwritten[] }> {
  const validated: Validated = {
    stage: stage.label,
    results: run.rounds.flatMap(({ results }) => results),
    tables:
      run.rounds.length > 0
        ? mergeRounds(run.rounds.flatMap(({ tableResults }) => tableResults))
        : await unchecked(run),
  };
  const report = buildReport(validated, run.gate);
  const source = { ...validated, report, gate: run.gate };
  const unwritten: Unwritten[] = [];
  for (const { kind, name } of reports) {
    await staging
      .write(name, (path) => writeReport(kind, path, source))
      .catch((error) => unwritten.push({ name, error }));
  }
  run.gate.explain(run.context.log);
  return { report, unwritten };
}

/** After a failed validation, puts in place the reports that can be, and says what became of the others. */
export async function commitReports(
  names: readonly string[],
  unwritten: readonly Unwritten[],
  staging: Staging,
) {
  const failures = [...unwritten];
  const isWritten = (name: string) => failures.every((failure) => failure.name !== name);
  for (const name of names.filter(isWritten))
    await staging.commit([name]).catch((error) => failures.push({ name, error }));
  const problems = failures.flatMap(({ name, error }) =>
    error instanceof StagerunError
      ? error.problems
      : [{ message: `cannot write ${name}: ${messageOf(error)}` }],
  );
  return { written: names.filter(isWritten), problems };
}

/** A table that was validated more than once, as by `load.schema` and then by `validations`, is reported once. */
function mergeRounds(results: readonly TableResult[]): TableResult[] {
  const merged = new Map<string, TableResult>();
  for (const result of results) {
    const { dropped = 0, quarantined = 0 } = merged.get(result.table) ?? {};
    merged.set(result.table, {
      ...result,
      rows: result.rows + dropped + quarantined,
      dropped: result.dropped + dropped,
      quarantined: result.quarantined + quarantined,
    });
  }
  return [...merged.values()];
}

async function unchecked({ tables }: ItemRun): Promise<TableResult[]> {
  const results: TableResult[] = [];
  for (const [table, frame] of tables) {
    const rows = await frame.count();
    results.push({ table, rows, kept: rows, dropped: 0, quarantined: 0, frame });
  }
  return results;
}
