import { zonedTypeName } from '../frame/expression/zones.js';
import { counted, grouped, percent, shortened } from '../messages.js';
import type { Bar, ColumnProfile, TableProfile } from '../run/report/profile/profile.js';
import { printable } from './colours.js';
import { textTable } from './text-table.js';

const BLOCKS = '▁▂▃▄▅▆▇█';
const VALUES_SHOWN = 3;

/** A line for each column. */
export function profileView(name: string, { rows, columns }: TableProfile): string {
  const lines = columns.map((column) => [
    column.name,
    zonedTypeName(column),
    percent(column.missing && column.missing / rows),
    grouped(column.distinct),
    column.range?.join(' to ') ?? '',
    distribution(column),
  ]);
  const title = `${printable(name)}: ${counted(rows, 'row')}, ${counted(columns.length, 'column')}\n`;
  return title + textTable([['column', 'type', 'missing', 'distinct', 'range', 'values'], ...lines]);
}

function distribution({ isMasked, histogram, values, distinct }: ColumnProfile): string {
  if (isMasked) return '(masked)';
  if (histogram) return sparkline(histogram);
  if (!values) return '';
  if (values.length === 0) return '(all different)';
  const shown = values
    .slice(0, VALUES_SHOWN)
    .map(({ label, count }) => `${shortened(label, 20)} (${grouped(count)})`);
  return [...shown, ...(distinct > shown.length ? ['…'] : [])].join(', ');
}

/** An empty bin is a gap, so that it differs from one with a single row. */
function sparkline(bars: readonly Bar[]): string {
  const tallest = Math.max(...bars.map(({ count }) => count));
  return bars.map(({ count }) => BLOCKS[Math.ceil((count / tallest) * BLOCKS.length) - 1] ?? ' ').join('');
}
