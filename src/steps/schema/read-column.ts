import { dtypeNamed } from '../../formats/typing/dtype.js';
import type { Mapping } from '../../yaml/mapping.js';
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
  text,
  toList,
} from '../../yaml/option.js';
import { contentsOf } from './dtype-contents.js';
import { inside, type Locator } from './locator.js';
import { fromPython } from './python-pattern.js';
import type { Reading } from './read-checks.js';
import { readKeys } from './read-keys.js';
import type { ColumnSchema, NamedDtype } from './table-schema.js';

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
  nullable: optional(flag, 'Whether values may be missing. By default they may not.'),
  unique: optional(flag, 'Whether each value may occur only once.'),
  allow_duplicates: optional(flag, 'An older opposite of "unique".'),
  required: optional(flag, 'Whether the table must have the column. By default it must.'),
  default: optional(either(text, number(), flag), 'The value that takes the place of a missing one.'),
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
  return toList(written[key]).flatMap(
    (spelling) => mistakes.attempt(locate, () => ({ ...dtypeNamed(spelling, [key]), spelling })) ?? [],
  );
}

export function readColumns(columns: Mapping, locate: Locator, reading: Reading): ColumnSchema[] {
  return Object.entries(columns).map(([name, column]) =>
    readColumn(name, column, inside(locate, name), reading),
  );
}

export function readColumn(name: string, written: unknown, locate: Locator, reading: Reading): ColumnSchema {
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
  return {
    name,
    pattern: pattern && new RegExp(pattern.source, pattern.flags),
    dtypes: readDtypes({ pandas_dtype: implied, ...settings }, locate, reading),
    nullable: settings.nullable ?? false,
    required: settings.required ?? true,
    coerce: settings.coerce ?? false,
    default: Number.isNaN(settings.default) ? undefined : settings.default,
    isIndex: false,
    dropsInvalidRows: settings.drop_invalid_rows ?? false,
    checks,
    fields: readColumns(fields ?? {}, inside(locate, 'fields'), reading),
    items: items && readColumn('', items, inside(locate, 'items'), reading),
    policy,
    locate,
  };
}
