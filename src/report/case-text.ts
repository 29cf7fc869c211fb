import { MASK, shortened } from '../phrases.js';
import type { FailureCase } from '../validations/report-format.js';

/** A case as three cells of plain text, each on one line: where, what and why. */
export function caseCells({ row, file, line, value, reason }: FailureCase): string[] {
  const place = file === null ? `row ${row}` : line === null ? `row ${row}, from ${file}` : `${file}:${line}`;
  const isQuoted = typeof value === 'string' && value !== MASK;
  const shown = isQuoted ? JSON.stringify(shortened(value, 72)) : String(value ?? '(missing)');
  return [place, shown, shortened(reason, 200)].map(onOneLine);
}

export function onOneLine(text: string): string {
  return text.replace(/[\r\n\t]+/g, ' ');
}
