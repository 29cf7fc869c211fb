// The keys of an entry of `load` that reads from a database.
import { mapping, oneOrMany, optional, scalar, text } from '../../yaml/option.js';
import { sharedReadOptions } from '../shared-options.js';
import { connectionOption } from './connection-option.js';
import { tableOption } from './table-name.js';

export const queryKeys = {
  connection: connectionOption,
  query: optional(text, 'A SELECT, in the SQL of the database.'),
  query_file: optional(text, 'A file that holds the SELECT.'),
  table: optional(tableOption, 'A table or a view to read whole: `name` or `schema.name`.'),
  parameters: optional(mapping(oneOrMany(scalar)), 'The value of each `:name` in the SQL.'),
};

// A database has its own missing value, so no text stands for one by default.
const { keep_default_na: _, ...others } = sharedReadOptions;
export const queryReadOptions = others;
