import type { Plan } from '../plan/plan.js';
import { buildReport, type Validated } from '../report/report.js';
import { writeReports } from '../report/write-reports.js';
import type { Report } from '../validations/report-format.js';
import type { TableResult } from '../validations/result.js';
import type { ItemRun } from './item-run.js';
import type { Staging } from './staging.js';

/** Builds the report of a run, and stages each file that the stage asks for. */
export async function reportOn(run: ItemRun, { stage, reports }: Plan, staging: Staging): Promise<Report> {
  const validated: Validated = {
    stage: stage.label,
    results: run.rounds.flatMap(({ results }) => results),
    tables:
      run.rounds.length > 0
        ? mergeRounds(run.rounds.flatMap(({ tableResults }) => tableResults))
        : await unchecked(run),
  };
  for (const { kind, name } of reports) {
    await staging.write(name, (path) => writeReports({ ...validated, paths: { [kind]: path } }, run.context));
  }
  return buildReport(validated);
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
