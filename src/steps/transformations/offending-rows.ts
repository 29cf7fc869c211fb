import { cellText } from '../../frame/expression/cast.js';
import { column, type Expression } from '../../frame/expression/tree.js';
import type { Frame } from '../../frame/frame.js';
import { cellsOf } from '../../frame/table/vector.js';
import { counted, MASK } from '../../messages.js';
import type { RunContext } from '../step.js';

const SHOWN = 5;

/**
 * The rows where a condition holds, for a message: `2 rows: "x" (in.csv:3), "y" (in.csv:9)`. The values are those of
 * the column `name`. Undefined if there are no such rows.
 */
export async function offendingRows(
  frame: Frame,
  where: Expression,
  name: string,
  context: RunContext,
): Promise<string | undefined> {
  const offending = frame.filter(where);
  const count = await offending.count();
  if (count === 0) return undefined;
  const first = await offending
    .select([
      ['value', column(name)],
      ['origin', frame.origin],
    ])
    .slice(0, SHOWN)
    .collect();
  const [values = [], numbers = []] = first.columns.map(({ vector }) => cellsOf(vector));
  const origins = await context.origins.locate(numbers);
  const { type } = frame.field(name);
  const cases = values.map((value, index) => {
    const origin = origins[index];
    const location =
      origin && (origin.line ? `${origin.file}:${origin.line}` : `${origin.file}, row ${origin.row + 1}`);
    if (value === null) return `missing${location ? ` (${location})` : ''}`;
    const shown = context.isSensitive(name) ? MASK : JSON.stringify(cellText(value, type));
    return location ? `${shown} (${location})` : shown;
  });
  return `${counted(count, 'row')}: ${cases.join(', ')}${count > SHOWN ? ', …' : ''}`;
}
