import { MASK, shortened } from '../../messages.js';
import type { CheckReport, FailureCase, GroupReport } from '../../steps/validations/report-format.js';

/** A case as cells of plain text, each on one line: where, what and why. A check of whole rows has no what. */
function caseCells(
  { row, file, line, value, reason }: FailureCase,
  { column }: Pick<CheckReport, 'column'>,
): string[] {
  const location =
    file === null ? `row ${row}` : line === null ? `row ${row}, from ${file}` : `${file}:${line}`;
  const isQuoted = typeof value === 'string' && value !== MASK;
  const shown = isQuoted ? JSON.stringify(shortened(value, 72)) : String(value ?? '(missing)');
  return [location, ...(column === null ? [] : [shown]), shortened(reason, 200)].map(onOneLine);
}

/** Such as `site=A, year=2024`. */
export function groupLabel({ key }: GroupReport): string {
  return Object.entries(key)
    .map(([name, value]) => `${name}=${value ?? '(missing)'}`)
    .join(', ');
}

export function failingGroups({ groups = [] }: CheckReport): GroupReport[] {
  return groups.filter(({ passed }) => !passed);
}

/** Up to `limit` of a check's failing rows or groups as cells, and how many more failed. */
export function firstFailures(check: CheckReport, limit = Infinity): { cells: string[][]; more: number } {
  const cells = check.groups
    ? failingGroups(check)
        .slice(0, limit)
        .map((group) => [shortened(groupLabel(group), 120), group.message].map(onOneLine))
    : check.cases.slice(0, limit).map((one) => caseCells(one, check));
  return { cells, more: (check.figures?.failed_groups ?? check.failed) - cells.length };
}

export function onOneLine(text: string): string {
  return text.replace(/[\r\n\t]+/g, ' ');
}

/** Its name, or else such as `in_range(age)`. */
export function checkTitle({ name, check, column }: Pick<CheckReport, 'name' | 'check' | 'column'>): string {
  return name ?? (column === null ? check : `${check}(${column})`);
}
