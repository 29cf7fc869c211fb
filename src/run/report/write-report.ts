import { writeFile } from 'node:fs/promises';
import { writeTable } from '../../formats/formats.js';
import type { Gate } from '../../gate/gate.js';
import type { Report } from '../../steps/validations/report-format.js';
import { failureRows } from './failure-rows.js';
import { reportPage } from './html/report-page.js';
import { junitOf } from './junit.js';
import { markdownOf } from './markdown.js';
import { metricsOf } from './metrics.js';
import type { Validated } from './report.js';

interface ReportSource extends Pick<Validated, 'results' | 'tables'> {
  readonly gate: Gate;
  readonly report: Report;
}

/** Writes one report straight to `path`. The engine must still be open: the HTML report reads every column. */
export async function writeReport(
  kind: 'json' | 'html' | 'markdown' | 'metrics' | 'junit' | 'failures',
  path: string,
  { report, results, tables, gate }: ReportSource,
): Promise<void> {
  switch (kind) {
    case 'json':
      return writeJson(path, report);
    case 'metrics':
      return writeJson(path, metricsOf(report));
    case 'markdown':
      return writeFile(path, markdownOf(report));
    case 'junit':
      return writeFile(path, junitOf(report));
    case 'html':
      return writeFile(path, await reportPage(report, tables, gate));
    case 'failures': {
      const file = {
        path,
        name: 'the report of failures',
        format: 'csv',
        options: { escape_formulas: true },
      };
      return writeTable(file, failureRows(results));
    }
  }
}

function writeJson(path: string, value: object): Promise<void> {
  return writeFile(path, `${JSON.stringify(value, null, 2)}\n`);
}
