import { grouped, percent, shortened } from '../../messages.js';
import type { CheckReport } from '../../steps/validations/report-format.js';
import { aligned } from './aligned.js';
import { firstFailures, onOneLine } from './case-text.js';

const CASES_SHOWN = 3;
const HEADING = ['table', 'check', 'column', 'failed', 'share', 'result'];
const MAX_WIDTH = 44;

/** The checks that did not pass, with a few cases of each, as lines for a terminal. No lines if all passed. */
export function failureTable(results: readonly CheckReport[]): string[] {
  const failing = results.filter(({ status }) => status !== 'passed');
  if (failing.length === 0) return [];
  const [heading = '', ...rows] = aligned([HEADING, ...failing.map(summaryCells)], MAX_WIDTH);
  return [heading, ...failing.flatMap((check, index) => [rows[index] ?? '', ...details(check)])];
}

function summaryCells({
  table,
  check,
  name = check,
  column,
  columns,
  level,
  failed,
  rows,
  status,
}: CheckReport): string[] {
  const counts =
    level === 'row' ? [`${grouped(failed)} of ${grouped(rows)}`, percent(failed / rows)] : ['-', '-'];
  const names = columns.length > 1 ? shortened(column ?? '', MAX_WIDTH) : (column ?? '-');
  return [table, name, names, ...counts, status].map(onOneLine);
}

function details(check: CheckReport): string[] {
  const { cells, more } = firstFailures(check, CASES_SHOWN);
  return [
    ...(check.message === undefined ? [] : [onOneLine(check.message)]),
    ...aligned(cells, MAX_WIDTH),
    ...(more > 0 ? [`and ${grouped(more)} more`] : []),
  ].map((line) => `    ${line}`);
}
