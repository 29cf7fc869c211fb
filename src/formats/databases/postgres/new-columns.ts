// The types of the columns of a table that a write creates.
import {
  type ColumnType,
  digitsOf,
  type Field,
  isDecimal,
  isNested,
  type PlainType,
} from '../../../frame/expression/types.js';
import { vectorNamed } from '../../../frame/table/table.js';
import { typeOfValue } from '../../../frame/table/values.js';
import { columnTypeOf } from '../../columnar/conversion.js';
import { isScalar, parseStoredType, type StoredType } from '../../columnar/stored-type.js';
import type { RowSource } from '../../format.js';

const TYPES: Readonly<Record<PlainType, string>> = {
  string: 'text',
  integer: 'bigint',
  float: 'double precision',
  boolean: 'boolean',
  date: 'date',
  datetime: 'timestamp',
  instant: 'timestamptz',
  list: 'jsonb',
  struct: 'jsonb',
  empty: 'text',
  unknown: 'text',
};

export async function newColumnType(field: Field, rows: RowSource): Promise<string> {
  const stored = field.storedAs === undefined ? undefined : parseStoredType(field.storedAs);
  if (field.type !== 'list') return typeFor(field.type, stored);
  if (stored?.kind === 'list' && isScalar(stored.item))
    return `${typeFor(columnTypeOf(stored.item), stored.item)}[]`;
  const items = await itemType(field.name, rows);
  return items === undefined ? TYPES.list : `${typeFor(items)}[]`;
}

/** `stored` tells what we hold as text, such as a UUID, or a number of more than 18 digits. */
function typeFor(type: ColumnType, stored?: StoredType): string {
  if (isDecimal(type)) return `numeric(${digitsOf(type).precision},${digitsOf(type).scale})`;
  if (stored?.kind === 'decimal')
    return stored.scale < 0 || stored.scale > stored.precision
      ? 'numeric'
      : `numeric(${stored.precision},${stored.scale})`;
  if (stored?.kind === 'uint' && stored.bits === 64) return 'numeric(20,0)';
  if (stored?.kind === 'uuid') return 'uuid';
  if (stored?.kind === 'binary') return 'bytea';
  return stored?.kind === 'time' && stored.unit !== 'ns' ? 'time' : TYPES[type];
}

/** Undefined for items of several kinds, or that are nested themselves. */
async function itemType(name: string, rows: RowSource): Promise<ColumnType | undefined> {
  const types = new Set<ColumnType>();
  let hasWideInteger = false;
  for await (const batch of rows.batches()) {
    const vector = vectorNamed(batch, name);
    for (let row = 0; row < batch.rowCount; row++) {
      const cell = vector.get(row);
      for (const item of Array.isArray(cell) ? cell : []) {
        types.add(typeOfValue(item));
        hasWideInteger ||= typeof item === 'bigint';
      }
    }
  }
  types.delete('empty');
  if (types.has('float') && !hasWideInteger) types.delete('integer');
  const [only = 'empty', other] = types;
  return other !== undefined || isNested(only) ? undefined : only;
}
