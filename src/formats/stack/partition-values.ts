// A file may hold a column that its folder names too, as polars writes them.
import { castCell, cellText } from '../../frame/expression/cast.js';
import type { Frame } from '../../frame/frame.js';
import type { Partition } from './hive.js';

/** One value has few spellings, so among this many there is another value. */
const MAX_VALUES = 20;
const MISSING = /^(?:|na|nan|null|none)$/i;

/** Whether a row of the file has another value than the folder's. Another spelling, as 1 for `month=01`, is none. */
export async function differsFromFolder(frame: Frame, [name, value]: Partition): Promise<boolean> {
  const { columns, rowCount } = await frame.groupBy([name]).aggregate([]).slice(0, MAX_VALUES).collect();
  return columns.some(({ type, vector }) =>
    Array.from({ length: rowCount }, (_, row) => cellText(vector.get(row), type)).some((text) => {
      if (MISSING.test(text) && MISSING.test(value ?? '')) return false;
      if (value === null) return true;
      if (text === value) return false;
      const types = type === 'string' ? (['integer', 'float', 'boolean', 'datetime'] as const) : [type];
      for (const as of types) {
        const [ours, theirs] = [castCell(text, 'string', as), castCell(value, 'string', as)];
        if (ours !== null && theirs !== null) return cellText(ours, as) !== cellText(theirs, as);
      }
      return true;
    }),
  );
}
