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
import { readColumns, readDtypes, sharedKeys } from './read-column.js';
import { multiindexShape, readIndex } from './read-index.js';
import { readKeys } from './read-keys.js';
import type { TableSchema } from './table-schema.js';

const tableShape = object({
  columns: optional(either(mapping(anything), list(anything)), 'The columns, by name or in a list.'),
  strict: optional(either(flag, oneOf('filter')), 'Whether other columns are an error; "filter" drops them.'),
  ordered: optional(flag, 'Whether the columns must come in this order.'),
  unique: optional(
    either(columnName, list(columnNames)),
    'Columns that are unique together, or several such lists.',
  ),
  add_missing_columns: optional(flag, 'Whether to add absent columns that are nullable or have a default.'),
  extends: optional(anything, 'One or more schemas to build on.'),
  index: optional(oneOrMany(mapping(anything)), 'The levels of the index, each described as a column is.'),
  multiindex: optional(multiindexShape, 'The options of all the levels.'),
  ...sharedKeys,
  unique_column_names: optional(flag, 'Written by pandera. Names are always unique here.'),
  schema_type: optional(text, 'Written by pandera.'),
  api: optional(text, 'Written by pandera.'),
  dataframe_library: optional(text, 'Written by pandera.'),
  version: optional(either(text, number()), 'Written by pandera.'),
});

export function isFromPandera(written: unknown): boolean {
  return isMapping(written) && 'schema_type' in written;
}

/** One schema, without those that it extends. */
export function readTable(written: unknown, locate: Locator, given: Reading): TableSchema {
  const reading = { ...given, isFromPandera: isFromPandera(written) };
  const { settings = {}, policy, checks } = readKeys(tableShape, written, 'schema', locate, reading);
  const unique = toList(settings.unique);
  const keys = unique.some(isList)
    ? unique.map((key) => toList(key))
    : [unique].filter(({ length }) => length > 0);
  const dtypes = readDtypes(settings, locate, reading);
  const columns = isMapping(written) ? written.columns : undefined;
  const { named, index } = readIndex(toList(settings.index), settings.multiindex, locate, reading);
  return {
    columns: [...named, ...readColumns(columns, inside(locate, 'columns'), reading, dtypes)],
    index,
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
