// `table`, as `load` and `write` both take it. A name is never SQL: its capitals, spaces and quotes are part of it.
import { configurationError, type KeyPath } from '../../errors.js';
import { either, list, text, type ValueOf } from '../../yaml/option.js';

export const tableOption = either(text, list(text, { minItems: 1 }));

/** `clinic.visits`, or the list `[clinic, a.b]` for a name with a dot. */
export function tableParts(table: ValueOf<typeof tableOption>, at: KeyPath): readonly string[] {
  const parts = typeof table === 'string' ? table.split('.') : table;
  if (parts.length <= 3 && parts.every((part) => part !== '' && !part.includes('\0'))) return parts;
  throw configurationError('"table" must be a name, or schema.name', {
    hint: 'for a name with a dot in it, write a list: [schema, name]',
    at,
  });
}

/** In standard SQL. */
export function quotedName(parts: readonly string[]): string {
  return parts.map((part) => `"${part.replaceAll('"', '""')}"`).join('.');
}
