import { call, column, summary } from '../../frame/expression/tree.js';
import type { Frame } from '../../frame/frame.js';
import type { Log } from '../../log.js';

/** pandas reads 007 from a CSV file as 7, and sorts it after 5. As text it comes before. `key` is the column that holds the ids. */
export async function warnOfPaddedIds(
  ids: Frame,
  key: string,
  { option, name }: { option: string; name: string },
  log: Log,
): Promise<void> {
  if (ids.field(key).type !== 'string') return;
  const text = column(key);
  const [lowest] = await ids.summarise([summary('min', text)]);
  if (!/^0/.test(String(lowest))) return;
  const [allDigits, anyPadded, shortest, longest] = await ids.summarise([
    summary('min', call('matches', text, '^[0-9]+$', '')),
    summary('max', call('matches', text, '^0[0-9]', '')),
    summary('min', call('length', text)),
    summary('max', call('length', text)),
  ]);
  if (!allDigits || !anyPadded || shortest === longest) return;
  log.warn({
    message: `the ids in "${name}" have leading zeros and are sorted as text, so the split differs from one made where pandas read them as numbers`,
    hint: `to get that split, convert them first, with {id: astype, dtype: {${JSON.stringify(name)}: int}}`,
    at: [option],
  });
}
