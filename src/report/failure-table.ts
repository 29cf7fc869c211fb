import type { CheckReport } from '../validations/report-format.js';
import { caseCells, onOneLine } from './case-text.js';
import { grouped, percent } from './figures.js';

const CASES_SHOWN = 3;
const HEADING = ['table', 'check', 'column', 'failed', 'share', 'result'];
/** A longer cell pushes its own row to the right, and no other. */
const MAX_WIDTH = 44;

/** The checks that did not pass, with a few cases of each, as lines for a terminal. No lines if all passed. */
export function failureTable(results: readonly CheckReport[]): string[] {
  const failing = results.filter(({ status }) => status !== 'passed');
  if (failing.length === 0) return [];
  const [heading = '', ...rows] = aligned([HEADING, ...failing.map(summaryCells)]);
  return [heading, ...failing.flatMap((check, index) => [rows[index] ?? '', ...details(check)])];
}

function summaryCells({ table, check, column, level, failed, rows, status }: CheckReport): string[] {
  const counts =
    level === 'row' ? [`${grouped(failed)} of ${grouped(rows)}`, percent(failed / rows)] : ['-', '-'];
  return [table, check, column ?? '-', ...counts, status].map(onOneLine);
}

function details({ message, cases, failed }: CheckReport): string[] {
  const shown = aligned(cases.slice(0, CASES_SHOWN).map(caseCells));
  return [
    ...(message === undefined ? [] : [onOneLine(message)]),
    ...shown,
    ...(failed > shown.length ? [`and ${grouped(failed - shown.length)} more`] : []),
  ].map((line) => `    ${line}`);
}

function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((widest, row) => Math.max(widest, Math.min(MAX_WIDTH, row[index]?.length ?? 0)), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}
