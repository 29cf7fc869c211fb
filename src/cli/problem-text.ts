import { formatPosition, type Position, type Problem } from '../errors.js';
import { type Colours, printable } from './colours.js';

const MAX_SOURCE_WIDTH = 120;

export function problemText(
  severity: 'error' | 'warning',
  { message, position, hint }: Problem,
  colours: Colours,
): string {
  const paint = severity === 'error' ? colours.red : colours.yellow;
  const lines = [`${colours.bold(paint(`${severity}:`))} ${printable(message)}`];
  if (position)
    lines.push(`  ${colours.cyan(printable(formatPosition(position)))}`, ...excerpt(position, paint));
  if (hint)
    lines.push(
      ...printable(hint)
        .split('\n')
        .map((line) => `  ${line}`),
    );
  return lines.join('\n');
}

function excerpt({ line, column, sourceLine }: Position, paint: Colours['red']): string[] {
  if (sourceLine === undefined) return [];
  const start = Math.max(0, (column ?? 1) - MAX_SOURCE_WIDTH + 20);
  const shown = sourceLine.slice(start, start + MAX_SOURCE_WIDTH);
  const source = `  ${line} | ${printable(shown)}`;
  if (column === undefined) return [source];
  const indent = shown.slice(0, column - 1 - start).replace(/[^\t]/g, ' ');
  return [source, `  ${' '.repeat(String(line).length)} | ${indent}${paint('^')}`];
}
