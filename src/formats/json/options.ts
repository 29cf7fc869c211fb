import {
  either,
  flag,
  integer,
  nothing,
  oneOf,
  oneOrMany,
  optional,
  text,
  type ValuesOf,
} from '../../yaml/option.js';
import { encodingOption, type LoadOptions, noEffect } from '../shared-options.js';

export const readOptions = {
  orient: optional(
    oneOf('records', 'columns', 'index', 'split', 'values', 'table'),
    'How the table is laid out, as pandas names it. By default it is detected.',
  ),
  lines: optional(flag, 'Whether each line is one row. By default it is detected.'),
  record_path: optional(oneOrMany(text), 'The key, or the keys one inside the other, of the list of rows.'),
  encoding: encodingOption,
  precise_float: optional(flag, `${noEffect} Every number is read exactly.`),
  compression: optional(oneOf('infer', 'gzip', null), `${noEffect} gzip is recognised by its content.`),
};

export const writeOptions = {
  orient: optional(
    oneOf('records', 'columns', 'index', 'split', 'values'),
    'How the table is laid out, as pandas names it. By default, as records.',
  ),
  lines: optional(flag, 'Writes JSON Lines: one record on each line.'),
  indent: optional(
    either(integer({ minimum: 0, maximum: 16 }), nothing),
    'Puts each value on its own line, indented so.',
  ),
  force_ascii: optional(flag, 'Escapes every character beyond ASCII.'),
  date_format: optional(oneOf('iso'), 'Dates are always written in ISO 8601.'),
  compression: optional(oneOf('infer'), 'A path that ends in ".gz" is compressed with gzip.'),
};

export type JsonReadOptions = ValuesOf<typeof readOptions> & LoadOptions;
export type JsonWriteOptions = ValuesOf<typeof writeOptions>;

export function isLines(format: string, { lines }: { readonly lines?: boolean }): boolean {
  return lines ?? format !== 'json';
}
