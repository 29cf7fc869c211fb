// A summary for a pull request or a CI page. Its lists are cut short, since GitHub limits the length of a comment.
import { counted, grouped, percent, shortened } from '../../messages.js';
import type { CheckReport, Report } from '../../steps/validations/report-format.js';
import { checkTitle, firstFailures } from './case-text.js';
import { worstFirst } from './html/wording.js';
import { markdownTable, markdownText } from './markdown-text.js';
import { METRIC_HEADING, metricValues } from './metric-values.js';
import { checksOn } from './report.js';

const MAX_ROWS = 50;
const MAX_CELL = 300;
const CASES_SHOWN = 3;

export function markdownOf({ stage, passed, score, dimensions, tables, checks }: Report): string {
  const failing = worstFirst(checks.filter(({ status }) => status !== 'passed'));
  const outcome = !passed ? 'failed' : failing.length > 0 ? 'passed, with problems' : 'passed';
  const scores = Object.entries(dimensions).map(([name, share]) => `${name} ${percent(share)}`);
  const counts = tables.map(({ table, rows, kept, dropped, quarantined, score: own }) => [
    table,
    ...[rows, kept, dropped, quarantined].map(grouped),
    percent(own),
  ]);
  const values = tables.flatMap((table) =>
    metricValues(checksOn(table, checks)).map((cells) => [table.table, ...cells]),
  );
  const blocks = [
    `## ${markdownText(stage)}: ${outcome}`,
    checks.length === 0
      ? 'Nothing was checked.'
      : `${grouped(failing.length)} of ${counted(checks.length, 'check')} found a problem.`,
    ...(scores.length === 0 ? [] : [markdownText(`The score is ${percent(score)}: ${scores.join(', ')}.`)]),
    ...(passed ? [] : ['No data was written.']),
    ...section('Tables', ['Table', 'Rows', 'Kept', 'Dropped', 'Quarantined', 'Score'], counts),
    ...section('Problems', ['Table', 'Check', 'Column', 'Result', 'Found'], failing.map(problemCells)),
    ...section('First cases', ['Check', 'Where', 'Value', 'Why'], failing.flatMap(caseRows)),
    ...section('Metrics', ['Table', ...METRIC_HEADING], values),
  ];
  return `${blocks.join('\n\n')}\n`;
}

function section(title: string, heading: readonly string[], rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  const shown = rows.slice(0, MAX_ROWS).map((cells) => cells.map((cell) => shortened(cell, MAX_CELL)));
  const more = rows.length - shown.length;
  return [`### ${title}`, markdownTable(heading, shown), ...(more > 0 ? [`And ${grouped(more)} more.`] : [])];
}

function problemCells({
  table,
  check,
  name = check,
  column,
  status,
  level,
  failed,
  rows,
  message,
}: CheckReport): string[] {
  const count =
    level === 'row' && `${grouped(failed)} of ${counted(rows, 'row')} (${percent(failed / rows)})`;
  return [table, name, column ?? '', status, [count, message].filter(Boolean).join('; ')];
}

/** A group, and a row that is checked as a whole, have no value. */
function caseRows(one: CheckReport): string[][] {
  const title = checkTitle(one);
  return firstFailures(one, CASES_SHOWN).cells.map((cells) => [
    title,
    ...(cells.length < 3 ? cells.toSpliced(1, 0, '') : cells),
  ]);
}
