// pandas' index: `index` lists its levels, and `multiindex` has the options of them all.
import type { Mapping } from '../../yaml/mapping.js';
import { either, flag, nothing, number, object, optional, text, type ValueOf } from '../../yaml/option.js';
import { columnNames, toNames } from '../column-names.js';
import { inside, type Locator } from './locator.js';
import type { Reading } from './read-checks.js';
import { nameOf, readColumn } from './read-column.js';
import type { ColumnSchema, IndexSchema } from './table-schema.js';

export const multiindexShape = object({
  coerce: optional(flag, 'Whether to convert each level to its dtype.'),
  strict: optional(flag, 'Whether other levels are an error.'),
  ordered: optional(flag, 'Whether the levels must come in this order, as by default.'),
  unique: optional(either(columnNames, nothing), 'Levels that are unique together.'),
  name: optional(either(text, number(), nothing), 'Its name.'),
});

/** The levels that have a name are columns like any other. `locate` is the table's. */
export function readIndex(
  written: readonly Mapping[],
  options: ValueOf<typeof multiindexShape> | undefined,
  locate: Locator,
  reading: Reading,
): { named: ColumnSchema[]; index?: IndexSchema } {
  if (written.length === 0) return { named: [] };
  const isNamed = (position: number) => (written[position]?.name ?? null) !== null;
  const levels = written.map(({ name, ...keys }, position): ColumnSchema => {
    const level = readColumn(nameOf(name ?? position), keys, inside(locate, 'index', position), reading);
    return { ...level, isIndex: true, coerce: level.coerce || options?.coerce === true };
  });
  const named = levels.filter((_, position) => isNamed(position));
  const columns = toNames(options?.unique ?? undefined);
  const index = {
    names: named.map(({ name }) => name),
    unnamed: levels.filter((_, position) => !isNamed(position)),
    strict: options?.strict ?? false,
    ordered: options?.ordered ?? true,
    checks:
      columns.length > 0
        ? [{ id: 'unique', options: { columns }, locate: inside(locate, 'multiindex', 'unique') }]
        : [],
  };
  return { named, index };
}
