import {
  anything,
  either,
  flag,
  isList,
  isMapping,
  list,
  mapping,
  number,
  object,
  oneOf,
  oneOrMany,
  optional,
  text,
  toList,
} from '../../yaml/option.js';
import { columnName, columnNames } from '../column-names.js';
import { inside, type Locator } from './locator.js';
import type { Reading } from './read-checks.js';
import { readColumn, readColumns, readDtypes, sharedKeys } from './read-column.js';
import { readKeys } from './read-keys.js';
import type { ColumnSchema, TableSchema } from './table-schema.js';

const tableShape = object({
  columns: optional(mapping(anything), 'The columns, by name.'),
  strict: optional(either(flag, oneOf('filter')), 'Whether other columns are an error; "filter" drops them.'),
  ordered: optional(flag, 'Whether the columns must come in this order.'),
  unique: optional(
    either(columnName, list(columnNames)),
    'Columns that are unique together, or several such lists.',
  ),
  add_missing_columns: optional(flag, 'Whether to add absent columns that are nullable or have a default.'),
  extends: optional(anything, 'One or more schemas to build on.'),
  index: optional(oneOrMany(mapping(anything)), 'The index. One with a name is checked as a column.'),
  ...sharedKeys,
  unique_column_names: optional(flag, 'Written by pandera. Names are always unique here.'),
  schema_type: optional(text, 'Written by pandera.'),
  api: optional(text, 'Written by pandera.'),
  version: optional(either(text, number()), 'Written by pandera.'),
});

/** One schema, without those that it extends. */
export function readTable(written: unknown, locate: Locator, reading: Reading): TableSchema {
  const { settings = {}, policy, checks } = readKeys(tableShape, written, 'schema', locate, reading);
  const unique = toList(settings.unique);
  const keys = unique.some(isList)
    ? unique.map((key) => toList(key))
    : [unique].filter(({ length }) => length > 0);
  const dtypes = readDtypes(settings, locate, reading);
  const columns = isMapping(written) && isMapping(written.columns) ? written.columns : {};
  return {
    columns: [
      ...readIndex(toList(settings.index), inside(locate, 'index'), reading),
      ...readColumns(columns, inside(locate, 'columns'), reading),
    ],
    checks: [
      ...keys.map((key) => ({
        id: 'unique',
        options: { columns: key, report_duplicates: settings.report_duplicates },
        locate: inside(locate, 'unique'),
      })),
      ...checks,
    ],
    policy,
    locate,
    strict: settings.strict,
    ordered: settings.ordered,
    coerce: settings.coerce,
    addsMissingColumns: settings.add_missing_columns,
    dropsInvalidRows: settings.drop_invalid_rows,
    dtypes: dtypes.length > 0 ? dtypes : undefined,
  };
}

/** A level with no name is pandas' row numbers, which no table here has. */
function readIndex(
  levels: readonly Readonly<Record<string, unknown>>[],
  locate: Locator,
  reading: Reading,
): ColumnSchema[] {
  return levels.flatMap((level, index) =>
    level.name === null || level.name === undefined
      ? []
      : [{ ...readColumn(String(level.name), level, inside(locate, index), reading), isIndex: true }],
  );
}
