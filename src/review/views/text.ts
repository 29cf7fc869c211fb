import { aligned } from '../../run/report/aligned.js';
import type { TableDiff } from '../compare/table-diff.js';
import { sectionsOf, summaryOf, visible } from './outline.js';

/** For a terminal. It holds no control character from the data. */
export function diffText(title: string, diff: TableDiff): string {
  const sections = sectionsOf(diff).map(({ title, headings, rows }) =>
    [title, ...aligned([headings, ...rows])].join('\n  '),
  );
  return `${[`${visible(title)}: ${summaryOf(diff)}`, ...sections].join('\n\n')}\n`;
}
