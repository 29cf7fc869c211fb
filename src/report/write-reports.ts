import { writeFile } from 'node:fs/promises';
import type { RunContext } from '../steps/step.js';
import { metricsOf } from './metrics.js';
import { buildReport, type Validated } from './report.js';

type ReportPaths = Readonly<Partial<Record<'json' | 'html' | 'metrics' | 'junit' | 'failures', string>>>;

/**
 * Writes each report straight to the path given for it. The engine must still be open. The HTML report reads every
 * column of the tables, and `isSensitive` must cover the columns that the validations mask.
 */
export async function writeReports(
  { paths, ...validated }: Validated & { readonly paths: ReportPaths },
  { isSensitive }: Pick<RunContext, 'isSensitive'>,
): Promise<void> {
  const report = buildReport(validated);
  if (paths.json !== undefined) await writeJson(paths.json, report);
  if (paths.metrics !== undefined) await writeJson(paths.metrics, metricsOf(report));
  if (paths.junit !== undefined) {
    const { junitOf } = await import('./junit.js');
    await writeFile(paths.junit, junitOf(report));
  }
  if (paths.html !== undefined) {
    const { reportPage } = await import('./html/report-page.js');
    await writeFile(paths.html, await reportPage(report, validated.tables, isSensitive));
  }
  if (paths.failures !== undefined) {
    const { writeTable } = await import('../formats/formats.js');
    const { failureRows } = await import('./failure-rows.js');
    await writeTable(
      {
        path: paths.failures,
        name: 'the report of failures',
        format: 'csv',
        options: { escape_formulas: true },
      },
      failureRows(validated.results),
    );
  }
}

function writeJson(path: string, value: object): Promise<void> {
  return writeFile(path, `${JSON.stringify(value, null, 2)}\n`);
}
