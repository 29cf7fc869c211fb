import { cellText } from '../../frame/expression/cast.js';
import { column, columnsOf, type Expression } from '../../frame/expression/tree.js';
import type { Frame } from '../../frame/frame.js';
import { vectorNamed } from '../../frame/table/table.js';
import { cellsOf } from '../../frame/table/vector.js';
import { counted, MASK } from '../../messages.js';
import type { RunContext } from '../step.js';

const SHOWN = 5;

/**
 * The rows where a condition holds, for a message: `2 rows: "x" (in.csv:3), "y" (in.csv:9)`. The values are those of
 * the column `shown`, or of several keys. Undefined if there are no such rows.
 */
export async function offendingRows(
  frame: Frame,
  where: Expression,
  shown: string | readonly Expression[],
  context: RunContext,
): Promise<string | undefined> {
  const offending = frame.filter(where);
  const count = await offending.count();
  if (count === 0) return undefined;
  const keys = typeof shown === 'string' ? [column(shown)] : shown;
  const first = await offending
    .select([['origin', frame.origin], ...keys.map((key, index) => [String(index), key] as const)])
    .slice(0, SHOWN)
    .collect();
  const origins = await context.origins.locate(cellsOf(vectorNamed(first, 'origin')));
  const cases = origins.map((origin, row) => {
    const location =
      origin && (origin.line ? `${origin.file}:${origin.line}` : `${origin.file}, row ${origin.row + 1}`);
    const values = first.columns.slice(1).map(({ vector, type }, index) => {
      const value = vector.get(row);
      if (value === null) return 'missing';
      const isSensitive = columnsOf(keys.slice(index, index + 1)).some((name) => context.isSensitive(name));
      return isSensitive ? MASK : JSON.stringify(cellText(value, type));
    });
    return values.join(' + ') + (location ? ` (${location})` : '');
  });
  return `${counted(count, 'row')}: ${cases.join(', ')}${count > SHOWN ? ', …' : ''}`;
}
