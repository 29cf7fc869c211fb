// A column's `alias`: its name in the file, which the schema replaces before it does anything else.
import { unmetVerdict } from '../rule.js';
import type { Inspection, Task } from '../validation.js';
import type { View } from '../view.js';
import type { PreparedColumn } from './prepare-column.js';

/** A table that has the schema's name already is left as it is. One that has both names fails. */
export function applyAliases(columns: readonly PreparedColumn[], given: View): Inspection {
  const newNames = new Map<string, string>();
  const tasks: Task[] = [];
  for (const { name, alias, policy, locate } of columns) {
    if (alias === undefined || !given.names.includes(alias)) continue;
    const hasBoth = given.names.includes(name);
    if (!hasBoth) newNames.set(alias, name);
    const problem = {
      message: `table "${given.frame.key}" has both "${name}" and its alias "${alias}"`,
      hint: 'drop or rename one of them first, or give the column another name in the schema',
      at: ['alias'],
    };
    tasks.push({
      check: 'alias',
      columns: [name],
      // Other tasks know only the new name, so this is what has the column loaded.
      reads: [alias],
      dimension: policy.dimension ?? 'validity',
      // As a warning, it would let the wrong column pass for the right one.
      policy: { ...policy, action: 'error' },
      frame: given.rows,
      locate,
      rules: () => (hasBoth ? [unmetVerdict(problem)] : []),
    });
  }
  return { view: given.rename(newNames), tasks };
}
