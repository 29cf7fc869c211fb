// The Parquet schema of a file that we write.

import type { ScalarType, StoredField, StoredType } from '../columnar/stored-type.js';
import type { SchemaElement } from './hyparquet-writer-internals.js';

export function schemaElements(fields: readonly StoredField[]): SchemaElement[] {
  return [
    { name: 'schema', repetition_type: 'REQUIRED', num_children: fields.length },
    ...fields.flatMap(({ name, stored }) => elementsOf(name, stored)),
  ];
}

function elementsOf(name: string, stored: StoredType): SchemaElement[] {
  const field = { name, repetition_type: 'OPTIONAL' } as const;
  switch (stored.kind) {
    case 'struct':
      return [{ ...field, num_children: stored.fields.length }, ...schemaElements(stored.fields).slice(1)];
    case 'list':
      return [
        { ...field, num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        ...elementsOf('element', stored.item),
      ];
    case 'map':
      return [
        { ...field, num_children: 1, converted_type: 'MAP', logical_type: { type: 'MAP' } },
        { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
        { name: 'key', repetition_type: 'REQUIRED', ...scalarElement(stored.key) },
        ...elementsOf('value', stored.value),
      ];
    default:
      return [{ ...field, ...scalarElement(stored) }];
  }
}

/** Parquet has no unit of whole seconds. */
const UNITS = { s: 'MILLIS', ms: 'MILLIS', us: 'MICROS', ns: 'NANOS' } as const;

function scalarElement(stored: ScalarType): Omit<SchemaElement, 'name'> {
  switch (stored.kind) {
    case 'null':
      return { type: 'INT32', logical_type: { type: 'NULL' } };
    case 'boolean':
      return { type: 'BOOLEAN' };
    case 'int':
    case 'uint': {
      const [type, isSigned] = [stored.bits > 32 ? 'INT64' : 'INT32', stored.kind === 'int'] as const;
      if (isSigned && stored.bits >= 32) return { type };
      const bits = ([8, 16, 32] as const).find((candidate) => candidate === stored.bits) ?? 64;
      const converted = isSigned ? (`INT_${bits}` as const) : (`UINT_${bits}` as const);
      // The older annotation alone: hyparquet-writer encodes the newer one in a way that pyarrow rejects.
      return { type, converted_type: converted };
    }
    case 'float':
      if (stored.bits === 16)
        return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 2, logical_type: { type: 'FLOAT16' } };
      return { type: stored.bits === 32 ? 'FLOAT' : 'DOUBLE' };
    case 'decimal':
      return decimalElement(stored.precision, stored.scale);
    case 'date':
      return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
    case 'timestamp':
      return {
        type: 'INT64',
        logical_type: { type: 'TIMESTAMP', unit: UNITS[stored.unit], isAdjustedToUTC: stored.utc },
      };
    case 'time': {
      const unit = UNITS[stored.unit];
      return {
        type: unit === 'MILLIS' ? 'INT32' : 'INT64',
        logical_type: { type: 'TIME', unit, isAdjustedToUTC: false },
      };
    }
    case 'duration':
      return { type: 'INT64' };
    case 'uuid':
      return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } };
    case 'binary':
      return stored.size
        ? { type: 'FIXED_LEN_BYTE_ARRAY', type_length: stored.size }
        : { type: 'BYTE_ARRAY' };
    default:
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
  }
}

function decimalElement(precision: number, scale: number): Omit<SchemaElement, 'name'> {
  if (scale < 0) return decimalElement(precision - scale, 0);
  if (scale > precision) return decimalElement(scale, scale);
  const logical = { type: 'DECIMAL', precision, scale } as const;
  const annotation = { converted_type: 'DECIMAL', precision, scale, logical_type: logical } as const;
  if (precision <= 18) return { ...annotation, type: precision <= 9 ? 'INT32' : 'INT64' };
  return { ...annotation, type: 'FIXED_LEN_BYTE_ARRAY', type_length: precision <= 38 ? 16 : 32 };
}
