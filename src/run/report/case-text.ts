import { MASK, shortened } from '../../messages.js';
import type { CheckReport, FailureCase } from '../../steps/validations/report-format.js';

/** A case as cells of plain text, each on one line: where, what and why. A check of whole rows has no what. */
export function caseCells(
  { row, file, line, value, reason }: FailureCase,
  { column }: Pick<CheckReport, 'column'>,
): string[] {
  const location =
    file === null ? `row ${row}` : line === null ? `row ${row}, from ${file}` : `${file}:${line}`;
  const isQuoted = typeof value === 'string' && value !== MASK;
  const shown = isQuoted ? JSON.stringify(shortened(value, 72)) : String(value ?? '(missing)');
  return [location, ...(column === null ? [] : [shown]), shortened(reason, 200)].map(onOneLine);
}

export function onOneLine(text: string): string {
  return text.replace(/[\r\n\t]+/g, ' ');
}
