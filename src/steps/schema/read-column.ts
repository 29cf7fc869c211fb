import { joinedName } from '../../formats/column-names.js';
import { boundedPattern } from '../../frame/patterns/bounded-pattern.js';
import { without } from '../../yaml/mapping.js';
import {
  anything,
  either,
  flag,
  isMapping,
  list,
  mapping,
  number,
  object,
  oneOf,
  oneOrMany,
  optional,
  presentScalar,
  text,
  toList,
} from '../../yaml/option.js';
import { WrittenValue } from '../../yaml/written-value.js';
import { columnName } from '../column-names.js';
import { contentsOf } from './dtype-contents.js';
import { secondsOf, withBoundsInSeconds } from './durations.js';
import { inside, type Locator } from './locator.js';
import { fromPython } from './python-pattern.js';
import type { Reading } from './read-checks.js';
import { readKeys } from './read-keys.js';
import { schemaDtypeNamed } from './schema-dtypes.js';
import type { CheckEntry, ColumnSchema, NamedDtype } from './table-schema.js';

const TIME_OF_DAY = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?$`;

export const reportDuplicates = optional(
  oneOf('all', 'exclude_first', 'exclude_last'),
  'Which of the rows that share a value fail: all (the default), or all but the first or the last.',
);

/** The keys that a table and a column both take. */
export const sharedKeys = {
  dtype: optional(
    oneOrMany(text),
    'The type, as pandas, NumPy or polars spell it. A list means any of them.',
  ),
  pandas_dtype: optional(oneOrMany(text), 'An older name for "dtype".'),
  checks: optional(either(mapping(anything), list(anything)), 'The checks, by name or in a list.'),
  coerce: optional(flag, 'Whether to convert the values to their dtype.'),
  drop_invalid_rows: optional(flag, 'The same as "on_failure: drop".'),
  report_duplicates: reportDuplicates,
  name: optional(either(text, number()), 'Its name.'),
  title: optional(text, 'A label for people.'),
  description: optional(text, 'What it holds.'),
  metadata: optional(anything, 'Anything of your own.'),
};

const columnShape = object({
  ...sharedKeys,
  alias: optional(columnName, 'Its name in the file. The schema renames it.'),
  nullable: optional(flag, 'Whether values may be missing. By default they may not.'),
  unique: optional(flag, 'Whether each value may occur only once.'),
  allow_duplicates: optional(flag, 'An older opposite of "unique".'),
  required: optional(flag, 'Whether the table must have the column. By default it must.'),
  default: optional(
    either(presentScalar, list(anything), mapping(anything)),
    'The value that takes the place of a missing one.',
  ),
  regex: optional(
    flag,
    'Whether the name is a regular expression, for every column whose name starts with a match.',
  ),
  fields: optional(mapping(anything), 'The fields of a struct, each described as a column is.'),
  items: optional(mapping(anything), 'The items of a list, described as a column is.'),
});

export function readDtypes(
  written: {
    readonly dtype?: string | readonly string[];
    readonly pandas_dtype?: string | readonly string[];
  },
  locate: Locator,
  { mistakes }: Reading,
): NamedDtype[] {
  const key = written.dtype === undefined ? 'pandas_dtype' : 'dtype';
  const dtypes = toList(written[key]).flatMap(
    (spelling) => mistakes.attempt(locate, () => schemaDtypeNamed(spelling, [key])) ?? [],
  );
  for (const { spelling } of dtypes.filter(({ kind }) => kind === 'unchecked')) {
    const message = `the dtype "${spelling}" cannot be checked, so a column of any type passes it`;
    mistakes.warnings.push(
      locate({ message, hint: 'write the dtype that the column has here, or "object"', at: [key] }),
    );
  }
  return dtypes;
}

/** A name that is not text, as pandas writes it in a header. A list has one part for each row of the header. */
export function nameOf(written: unknown): string {
  if (Array.isArray(written)) return joinedName(written.map(nameOf));
  return written === true ? 'True' : written === false ? 'False' : String(written ?? 'None');
}

/** pandera writes a list, with a `name` in each item, where some name is not text. */
export function readColumns(
  columns: unknown,
  locate: Locator,
  reading: Reading,
  ofTable?: readonly NamedDtype[],
): ColumnSchema[] {
  if (Array.isArray(columns)) {
    return columns.flatMap((column: unknown, position) => {
      const at = inside(locate, position);
      if (isMapping(column) && 'name' in column)
        return readColumn(nameOf(column.name), without(column, ['name']), at, reading, ofTable);
      reading.mistakes.add(at, {
        message: 'a column in a list must be a mapping with a "name"',
        hint: 'or write the columns by name, as in columns: {age: {dtype: int}}',
      });
      return [];
    });
  }
  if (!isMapping(columns)) return [];
  return Object.entries(columns).map(([name, column]) =>
    readColumn(name, column, inside(locate, name), reading, ofTable),
  );
}

/** `ofTable` is the dtype of the whole table, which overrides the column's. */
export function readColumn(
  name: string,
  written: unknown,
  locate: Locator,
  reading: Reading,
  ofTable: readonly NamedDtype[] = [],
): ColumnSchema {
  const spelling = isMapping(written) ? written.dtype : undefined;
  const whole =
    isMapping(written) && typeof spelling === 'string' ? { ...contentsOf(spelling), ...written } : written;
  const { settings = {}, policy, checks } = readKeys(columnShape, whole ?? {}, 'column', locate, reading);
  const { fields, items, report_duplicates } = settings;
  if (settings.unique || settings.allow_duplicates === false)
    checks.unshift({ id: 'unique', options: { report_duplicates }, locate: inside(locate, 'unique') });
  const implied = fields ? 'struct' : items ? 'list' : undefined;
  const pattern = settings.regex
    ? reading.mistakes.attempt(locate, () => fromPython(name, 'start'))
    : undefined;
  const dtypes = readDtypes({ pandas_dtype: implied, ...settings }, locate, reading);
  const held = ofTable.length > 0 ? ofTable : dtypes;
  const kind = held.length === 1 ? held[0]?.kind : undefined;
  if (kind === 'time')
    checks.unshift({
      id: 'str_matches',
      options: { pattern: TIME_OF_DAY },
      reason: 'is not a time of day',
      locate,
    });
  const inSeconds = (check: CheckEntry) =>
    reading.mistakes.attempt(check.locate, () => withBoundsInSeconds(check, reading.isFromPandera)) ?? [];
  return {
    name,
    alias: String(settings.alias ?? name) === name ? undefined : String(settings.alias),
    pattern: pattern && boundedPattern(pattern.source, pattern.flags),
    dtypes,
    nullable: settings.nullable ?? false,
    required: settings.required ?? true,
    coerce: settings.coerce ?? false,
    default: readDefault(settings.default, kind, inside(locate, 'default'), reading),
    isIndex: false,
    dropsInvalidRows: settings.drop_invalid_rows ?? false,
    checks: kind === 'duration' ? checks.flatMap(inSeconds) : checks,
    fields: readColumns(fields, inside(locate, 'fields'), reading),
    items: items && readColumn('', items, inside(locate, 'items'), reading),
    policy,
    locate,
  };
}

function readDefault(
  given: ColumnSchema['default'] | object,
  kind: NamedDtype['kind'],
  locate: Locator,
  { mistakes, isFromPandera }: Reading,
): ColumnSchema['default'] {
  if (given === undefined || Number.isNaN(given)) return undefined;
  if (typeof given !== 'object' || given instanceof WrittenValue)
    return kind === 'duration' ? mistakes.attempt(locate, () => secondsOf(given, isFromPandera)) : given;
  const message = 'a list or a mapping cannot be a default, so missing values stay missing';
  mistakes.warnings.push(locate({ message, hint: 'remove "default", and set "nullable: true" if they may' }));
  return undefined;
}
