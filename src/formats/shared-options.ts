// The options of `load` and `write` that every format takes.
import {
  either,
  flag,
  integer,
  list,
  mapping,
  nothing,
  oneOf,
  oneOrMany,
  optional,
  scalar,
  text,
  type ValuesOf,
} from '../yaml/option.js';

const column = either(text, integer({ minimum: 0 }));

export const noEffect = 'Accepted for pandas. It changes nothing.';

export const sharedReadOptions = {
  usecols: optional(
    list(column),
    'The columns to load, by name or by position from 0. They keep their order in the file.',
  ),
  nrows: optional(integer({ minimum: 0 }), 'Loads only this many rows.'),
  index_col: optional(either(oneOrMany(column), oneOf(false), nothing), 'Columns to move to the front.'),
  dtype: optional(
    either(text, mapping(text)),
    'The type of every column, or of some by name. "str" keeps every character.',
  ),
  parse_dates: optional(
    either(flag, oneOrMany(column)),
    'Columns that must be dates. Clear dates are found without it.',
  ),
  dayfirst: optional(flag, 'Whether 01/02/2024 is 1 February (true) or 2 January (false).'),
  date_format: optional(
    either(text, mapping(text)),
    'How dates are written, in strftime codes: for all columns, or by name.',
  ),
  truncate_times: optional(
    flag,
    'Whether a time with more than six decimals of a second is rounded down to the microsecond.',
  ),
  timezone: optional(
    text,
    'The zone of times that have an offset, such as Europe/London. Their days and hours go by it.',
  ),
  na_values: optional(
    either(oneOrMany(scalar), mapping(oneOrMany(scalar))),
    'More values that mean "missing": for all columns, or by name.',
  ),
  keep_default_na: optional(flag, 'If false, NA, N/A, NULL, NaN and #N/A never mean "missing".'),
  decimal: optional(oneOf('.', ','), 'The decimal mark of numbers written as text.'),
  thousands: optional(
    oneOf(',', '.', ' ', "'", '_', ''),
    'The thousands separator of numbers written as text.',
  ),
};

export type LoadOptions = ValuesOf<typeof sharedReadOptions>;

export const sharedWriteOptions = {
  columns: optional(list(text, { minItems: 1 }), 'The columns to write, in this order.'),
  index: optional(flag, 'Accepted for pandas. There is no hidden index, so none is written.'),
  index_label: optional(either(oneOrMany(text), flag), 'Accepted for pandas, likewise.'),
};

/** For the formats that are text. */
export const encodingOption = optional(
  text,
  'The encoding of the file, such as "windows-1252". By default it is detected.',
);
