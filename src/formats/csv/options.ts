import {
  either,
  flag,
  integer,
  list,
  nothing,
  type Option,
  oneOf,
  optional,
  scalar,
  text,
  type ValuesOf,
} from '../../yaml/option.js';
import type { DataFile } from '../format.js';
import { encodingOption, type LoadOptions, noEffect } from '../shared-options.js';

const count = integer({ minimum: 0 });
const character: Option<string> = { schema: { type: 'string', minLength: 1, maxLength: 1 } };
const separator: Option<string> = { schema: { type: 'string', minLength: 1 } };
const lineEnd = oneOf('\n', '\r\n', '\r', '\\n', '\\r\\n', '\\r');

export const csvReadOptions = {
  sep: optional(
    either(separator, nothing),
    "The field separator; '\\s+' is any run of spaces and tabs. By default it is detected.",
  ),
  delimiter: optional(either(separator, nothing), 'Another name for "sep".'),
  encoding: encodingOption,
  header: optional(
    either(count, list(count, { minItems: 1 }), nothing, oneOf('infer', false)),
    'The row that holds the names, from 0, not counting empty lines; a list joins several rows; null if there is none.',
  ),
  names: optional(
    list(either(text, integer()), { minItems: 1 }),
    'The names of the columns. Add "header: 0" to replace a header.',
  ),
  skiprows: optional(
    either(count, list(count)),
    'How many lines to skip at the top, or a list of lines, from 0.',
  ),
  skipfooter: optional(count, 'How many lines to skip at the end.'),
  skip_blank_lines: optional(flag, 'If false, an empty row is a row of missing values.'),
  skipinitialspace: optional(
    flag,
    'Whether spaces at the start of a field are dropped. By default it is detected.',
  ),
  comment: optional(separator, 'Outside quotes, the rest of a line after this is ignored.'),
  quotechar: optional(character, 'The character around quoted fields. By default it is the double quote.'),
  quoting: optional(
    oneOf(0, 1, 2, 3),
    'With 3, quotes are ordinary characters. The other values change nothing.',
  ),
  escapechar: optional(character, 'The character before a quote inside a quoted field, such as a backslash.'),
  on_bad_lines: optional(
    oneOf('error', 'warn', 'skip', 'pad'),
    'What to do with a row that has too many or too few fields. "pad" fills a short row with missing values.',
  ),
  lineterminator: optional(lineEnd, `${noEffect} Any line end is read.`),
  compression: optional(oneOf('infer', 'gzip', null), `${noEffect} gzip is recognised by its content.`),
  engine: optional(oneOf('c', 'python', 'pyarrow'), noEffect),
  low_memory: optional(flag, noEffect),
  memory_map: optional(flag, noEffect),
  float_precision: optional(text, `${noEffect} Every number is read exactly.`),
  infer_datetime_format: optional(flag, noEffect),
};

export type CsvReadOptions = ValuesOf<typeof csvReadOptions> & LoadOptions;

export const csvWriteOptions = {
  sep: optional(separator, 'The field separator: by default a comma, or a tab for TSV.'),
  header: optional(either(flag, list(text)), 'Whether to write the names, or other names to write.'),
  na_rep: optional(scalar, 'What to write for a missing value. By default, nothing.'),
  date_format: optional(text, 'How to write dates and times, in strftime codes. By default, ISO 8601.'),
  float_format: optional(
    text,
    'How to write floats, such as "%.2f". By default, in their shortest exact form.',
  ),
  decimal: optional(oneOf('.', ','), 'The decimal mark of floats.'),
  bom: optional(flag, 'Starts the file with a byte-order mark, which Excel needs to recognise UTF-8.'),
  encoding: optional(
    oneOf('utf-8', 'utf8', 'UTF-8', 'utf-8-sig'),
    'Output is always UTF-8. "utf-8-sig" is "bom: true".',
  ),
  escape_formulas: optional(flag, "Puts ' before text that a spreadsheet would run as a formula."),
  quoting: optional(oneOf(0, 1, 2), 'Which fields to quote: 0 where needed, 1 all, 2 all but numbers.'),
  lineterminator: optional(lineEnd, 'What ends a line. By default, "\\n".'),
  compression: optional(oneOf('infer'), 'A path that ends in ".gz" is compressed with gzip.'),
};

export type CsvWriteOptions = ValuesOf<typeof csvWriteOptions>;

export function defaultSeparator({ format }: DataFile): string {
  return format === 'tsv' ? '\t' : ',';
}

/** Outside double quotes, YAML leaves `\t` as two characters. */
export function unescaped(text: string): string {
  return text.replaceAll('\\t', '\t').replaceAll('\\r', '\r').replaceAll('\\n', '\n');
}
