import { cellText } from '../frame/expression/cast.js';
import { call, cast, column, secretLiteral } from '../frame/expression/tree.js';
import { isNested } from '../frame/expression/types.js';
import type { Frame } from '../frame/frame.js';
import { cellsOf } from '../frame/table/vector.js';

/** A column's values as text, and of a list or struct each value inside. With `within`, some that it lacks are left out. */
export async function cellTexts(table: Frame, name: string, within?: string): Promise<Set<string>> {
  const { type } = table.field(name);
  let frame = table.groupBy([]).select([name]);
  if (!isNested(type) && type !== 'unknown') {
    frame = frame.select([[name, call('trim', cast(column(name), 'string'))]]);
    if (within !== undefined) {
      const text = call('lower', secretLiteral(within));
      frame = frame.filter(call('greater', call('index_of', text, call('lower', column(name))), -1));
    }
    frame = frame.distinct();
  }
  const texts = new Set<string>();
  function add(value: unknown): void {
    if (value instanceof Date) texts.add(cellText(value, type).slice(1, 11));
    else if (typeof value === 'object') Object.values(value ?? {}).forEach(add);
    else if (value !== undefined) texts.add(String(value).trim());
  }
  for await (const { columns } of frame.batches())
    for (const { vector } of columns) cellsOf(vector).forEach(add);
  return texts;
}
