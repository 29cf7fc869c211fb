import { aligned } from '../../run/report/aligned.js';
import type { TableDiff } from '../compare/table-diff.js';
import { sectionsOf, summaryOf, visible, type Words } from './outline.js';

/** For a terminal. It holds no control character from the data. */
export function diffText(title: string, diff: TableDiff, words?: Words): string {
  const sections = sectionsOf(diff, words).map(({ title, headings, rows }) =>
    [title, ...aligned([headings, ...rows])].join('\n  '),
  );
  return `${[`${visible(title)}: ${summaryOf(diff, words)}`, ...sections].join('\n\n')}\n`;
}
