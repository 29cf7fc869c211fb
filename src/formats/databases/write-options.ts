// An entry of `write` that names a table of PostgreSQL.
import { configurationError } from '../../errors.js';
import type { Field } from '../../frame/expression/types.js';
import { quoted } from '../../messages.js';
import type { Mapping } from '../../yaml/mapping.js';
import { isMapping, oneOf, optional, required, text } from '../../yaml/option.js';
import { type ConnectionSetting, connectionOption } from './connection-option.js';
import { tableOption } from './table-name.js';

const path = { ...text, schema: { ...text.schema, minLength: 1 } };

export const tableWriteKeys = {
  connection: connectionOption,
  table: required(
    tableOption,
    'The table of PostgreSQL, as `name` or `schema.name`. `${key}` is the key of the table.',
  ),
  if_exists: optional(
    oneOf('fail', 'replace', 'append'),
    'What to do if it exists: `fail` (the default), `replace` its rows, or `append` to them.',
  ),
  receipt: required(path, 'Where to write the row count and a hash, as JSON, for DVC to track.'),
};

/** A user's own writer may have options of the same names. */
export function isTableWrite(entry: unknown): entry is Mapping {
  if (!isMapping(entry) || 'import_from' in entry || entry.format === 'custom') return false;
  return 'connection' in entry || ('table' in entry && !('path' in entry));
}

/** Where rows go in a database. */
export interface Destination {
  readonly connection: ConnectionSetting;
  /** The table's name, after its schema's if that is given. */
  readonly table: readonly string[];
  readonly ifExists: 'fail' | 'replace' | 'append';
}

/** For messages and receipts. */
export function tableName({ table }: Destination): string {
  return table.join('.');
}

const MAX_NAME_BYTES = 63;

/** Why PostgreSQL cannot have a table or a column of this name. It would cut a long one short, with no error. */
export function faultInName(name: string): string | undefined {
  if (name === '') return 'is empty';
  if (name.includes('\0')) return 'holds a NUL character';
  return Buffer.byteLength(name) > MAX_NAME_BYTES
    ? `is longer than the ${MAX_NAME_BYTES} bytes that PostgreSQL keeps`
    : undefined;
}

/** Throws for columns that no table of PostgreSQL can have. */
export function checkColumnNames(fields: readonly Field[]): void {
  if (fields.length === 0) throw configurationError('there are no columns to write');
  for (const { name } of fields) {
    const fault = faultInName(name);
    if (fault)
      throw configurationError(`the name of column ${quoted([name])} ${fault}`, {
        hint: 'add a "rename" step',
      });
  }
}
