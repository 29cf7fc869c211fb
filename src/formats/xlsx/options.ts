import {
  either,
  flag,
  integer,
  list,
  nothing,
  oneOf,
  optional,
  scalar,
  text,
  type ValuesOf,
} from '../../yaml/option.js';
import type { LoadOptions } from '../shared-options.js';
import { noEffect } from '../shared-options.js';

const count = integer({ minimum: 0 });
const engine = optional(oneOf('openpyxl', 'xlsxwriter', 'calamine'), noEffect);

export const readOptions = {
  sheet_name: optional(
    either(text, count, list(either(text, count), { minItems: 1 }), nothing),
    'The sheet, by name or by position from 0; a list of them; or null for all. By default, the first visible one.',
  ),
  header: optional(
    either(count, list(count, { minItems: 1 }), nothing, oneOf(false)),
    'The row that holds the names, from 0; a list joins several rows; null if there is none. By default it is detected.',
  ),
  usecols: optional(
    either(list(either(text, count)), text),
    'The columns to load: a list of names or positions from 0, or letters such as "A,C:E".',
  ),
  names: optional(list(either(text, integer()), { minItems: 1 }), 'Names to use in place of the header.'),
  skiprows: optional(
    either(count, list(count)),
    'How many rows to skip at the top, or a list of rows, from 0.',
  ),
  skipfooter: optional(count, 'How many rows to skip at the end.'),
  engine,
};

export const writeOptions = {
  sheet_name: optional(
    text,
    'The name of the sheet. With `$(key)`, each table gets its own. By default, "Sheet1".',
  ),
  header: optional(flag, 'Whether to write the names.'),
  na_rep: optional(scalar, 'What to write for a missing value. By default, nothing.'),
  engine,
};

export type XlsxReadOptions = ValuesOf<typeof readOptions> & Omit<LoadOptions, 'usecols'>;
export type XlsxWriteOptions = ValuesOf<typeof writeOptions>;
