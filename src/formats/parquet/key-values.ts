// The metadata that says what Parquet's own types cannot: Arrow's schema, and pandas' dtypes.
import { PANDAS_METADATA, pandasMetadataOf } from '../columnar/pandas-metadata.js';
import {
  type FieldInFile,
  type FieldToWrite,
  isScalar,
  type StoredField,
  type StoredType,
  storedZoneOf,
} from '../columnar/stored-type.js';

export const ARROW_SCHEMA = 'ARROW:schema';

export async function keyValuesOf(
  fields: readonly FieldToWrite[],
): Promise<{ key: string; value: string }[]> {
  const pandas = pandasMetadataOf(fields);
  const entries = pandas ? [{ key: PANDAS_METADATA, value: pandas }] : [];
  if (
    !fields.some(
      ({ stored, annotations, categories }) => categories || annotations?.arrow || isOnlyInArrow(stored),
    )
  )
    return entries;
  const { encodeSchema } = await import('../arrow/schema.js');
  return [...entries, { key: ARROW_SCHEMA, value: encodeSchema(fields) }];
}

function isOnlyInArrow(stored: StoredType): boolean {
  if (isScalar(stored)) return stored.kind === 'duration' || (storedZoneOf(stored) ?? 'UTC') !== 'UTC';
  if (stored.kind === 'list') return stored.size !== undefined || isOnlyInArrow(stored.item);
  if (stored.kind === 'map') return isOnlyInArrow(stored.key) || isOnlyInArrow(stored.value);
  return stored.fields.some((field) => isOnlyInArrow(field.stored));
}

export async function arrowFields(
  encoded: string | undefined,
  fileName: string,
): Promise<FieldInFile[] | undefined> {
  return encoded === undefined
    ? undefined
    : (await import('../arrow/schema.js')).decodeSchema(encoded, fileName);
}

/** Only text and binary are stored with their dictionary as it was, so pyarrow restores no other categorical. */
export function canBeCategorical(stored: StoredType): boolean {
  return stored.kind === 'string' || (stored.kind === 'binary' && !stored.size);
}

/** A column of Parquet's schema, with what Arrow's adds. */
export function withArrowField({ name, stored }: StoredField, inArrow: FieldInFile | undefined): FieldInFile {
  if (inArrow?.name !== name || (inArrow.annotations?.indexType && !canBeCategorical(stored)))
    return { name, stored };
  return { ...inArrow, stored: withListSizes(stored, inArrow.stored) };
}

function withListSizes(stored: StoredType, inArrow: StoredType | undefined): StoredType {
  if (stored.kind === 'list' && inArrow?.kind === 'list')
    return { ...inArrow, item: withListSizes(stored.item, inArrow.item) };
  if (stored.kind === 'map' && inArrow?.kind === 'map')
    return { ...stored, value: withListSizes(stored.value, inArrow.value) };
  if (stored.kind !== 'struct' || inArrow?.kind !== 'struct') return stored;
  const fields = stored.fields.map((field, i) => ({
    name: field.name,
    stored: withListSizes(field.stored, inArrow.fields[i]?.stored),
  }));
  return { kind: 'struct', fields };
}
