import { configurationError } from '../../../errors.js';
import { quoted } from '../../../messages.js';
import type { TracedTables } from '../transformation.js';

/** The sides of a split have fixed keys, so it takes one table. */
export function rejectSeveral(selected: TracedTables, [left, right]: readonly [string, string]): void {
  if (selected.size <= 1) return;
  throw configurationError(
    `the tables ${quoted([...selected.keys()])} would all be split into "${left}" and "${right}"`,
    { hint: 'choose one with "include", or stack them with a combine step first' },
  );
}
