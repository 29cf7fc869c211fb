// Converts between Arrow's types and the stored types that Arrow and Parquet share.

import * as arrow from '@uwdata/flechette';
import { type DataType, Type } from '@uwdata/flechette';
import { findZone } from '../../frame/expression/zones.js';
import {
  type FieldInFile,
  type FieldToWrite,
  isScalar,
  parseStoredType,
  type StoredField,
  type StoredType,
  storedDecimal,
  storedTypeText,
  TIME_UNITS,
  withZone,
} from '../columnar/stored-type.js';

const EXTENSION = 'ARROW:extension:name';
const UUID = 'arrow.uuid';
const UNIT_CODES = { s: 0, ms: 1, us: 2, ns: 3 } as const;

/** The keys of a field's metadata that are part of its type. */
const TYPE_METADATA = /^(?:ARROW:extension:|_PL_)/;

export function fieldInFile(field: arrow.Field): FieldInFile {
  const { type } = field;
  const own = storedFieldOf(field);
  const isDictionary = type.typeId === Type.Dictionary;
  const hasInnerAnnotations = childrenOf(type).some(isAnnotated) || (isDictionary && !isScalar(own.stored));
  if (isDictionary && hasInnerAnnotations) return { ...own, hasInnerAnnotations };
  const entries = typeMetadata(field);
  const annotations = {
    ...(isDictionary && { indexType: storedTypeText(storedTypeOf(type.indices)) }),
    ...(entries.length > 0 && { arrow: Object.fromEntries(entries) }),
  };
  return {
    ...own,
    annotations: Object.keys(annotations).length > 0 ? annotations : undefined,
    isOrdered: isDictionary && type.ordered,
    hasInnerAnnotations,
  };
}

/** A UUID is one of our stored types, and so needs none. */
function typeMetadata({ metadata }: arrow.Field): [string, string][] {
  if (!metadata || metadata.get(EXTENSION) === UUID) return [];
  return [...metadata].filter(([key]) => TYPE_METADATA.test(key));
}

function isAnnotated(field: arrow.Field): boolean {
  const { type } = field;
  return (
    type.typeId === Type.Dictionary || typeMetadata(field).length > 0 || childrenOf(type).some(isAnnotated)
  );
}

function childrenOf(type: DataType): readonly arrow.Field[] {
  return 'children' in type ? type.children : [];
}

function storedFieldOf({ name, type, metadata }: arrow.Field): StoredField {
  const extension = metadata?.get(EXTENSION);
  if (extension === UUID) return { name, stored: { kind: 'uuid' } };
  // Its numbers count from 1970 in a unit of its own, and would pass for plain integers.
  if (extension === 'pandas.period')
    return { name, stored: { kind: 'other', description: "pandas' periods" } };
  return { name, stored: storedTypeOf(type) };
}

function storedTypeOf(type: DataType): StoredType {
  switch (type.typeId) {
    case Type.Null:
      return { kind: 'null' };
    case Type.Bool:
      return { kind: 'boolean' };
    case Type.Int:
      return { kind: type.signed ? 'int' : 'uint', bits: type.bitWidth };
    case Type.Float:
      return { kind: 'float', bits: 16 * 2 ** type.precision };
    case Type.Decimal:
      return storedDecimal(type.precision, type.scale);
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { kind: 'string' };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      return { kind: 'binary' };
    case Type.FixedSizeBinary:
      return { kind: 'binary', size: type.stride || undefined };
    case Type.Date:
      return type.unit === arrow.DateUnit.DAY ? { kind: 'date' } : { kind: 'date', bits: 64 };
    case Type.Timestamp: {
      // A zone that Node does not know is still written back. It is an error only where a local time is needed.
      const zone = type.timezone ? (findZone(type.timezone) ?? type.timezone) : undefined;
      return withZone({ kind: 'timestamp', unit: TIME_UNITS[type.unit], utc: zone !== undefined }, zone);
    }
    case Type.Time:
      return { kind: 'time', unit: TIME_UNITS[type.unit] };
    case Type.Duration:
      return { kind: 'duration', unit: TIME_UNITS[type.unit] };
    case Type.Dictionary:
      return storedTypeOf(type.dictionary);
    case Type.Struct:
      return { kind: 'struct', fields: type.children.map(storedFieldOf) };
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.ListView:
    case Type.LargeListView:
      return {
        kind: 'list',
        item: type.children.map(storedFieldOf)[0]?.stored ?? { kind: 'null' },
        size: ('stride' in type && type.stride) || undefined,
      };
    case Type.Map:
      return mapOf(storedTypeOf(type.children[0].type));
    default: {
      const name = Object.entries(Type).find(([, id]) => id === type.typeId)?.[0];
      return { kind: 'other', description: `values of the type ${name}` };
    }
  }
}

function mapOf(entry: StoredType): StoredType {
  const [key, value] = entry.kind === 'struct' ? entry.fields : [];
  if (key && value && isScalar(key.stored)) return { kind: 'map', key: key.stored, value: value.stored };
  return { kind: 'list', item: entry };
}

/** `id` tells a categorical's dictionary from the others in the file. */
export function arrowFieldOf(field: FieldToWrite, id?: number): arrow.Field {
  const { name, stored, annotations, categories } = field;
  const entries = Object.entries(stored.kind === 'uuid' ? { [EXTENSION]: UUID } : (annotations?.arrow ?? {}));
  const values = arrowTypeOf(stored);
  const indices = arrowTypeOf(indexTypeOf(field));
  const type =
    categories && indices.typeId === Type.Int
      ? arrow.dictionary(values, indices, categories.isOrdered, id)
      : values;
  return arrow.field(name, type, true, entries.length > 0 ? new Map(entries) : undefined);
}

export function indexTypeOf({ annotations }: FieldToWrite): StoredType {
  return parseStoredType(annotations?.indexType ?? '') ?? { kind: 'int', bits: 32 };
}

export function arrowTypeOf(stored: StoredType): DataType {
  switch (stored.kind) {
    case 'null':
      return arrow.nullType();
    case 'boolean':
      return arrow.bool();
    case 'int':
    case 'uint':
      return arrow.int(
        ([8, 16, 32] as const).find((bits) => bits === stored.bits) ?? 64,
        stored.kind === 'int',
      );
    case 'float':
      return stored.bits === 16 ? arrow.float16() : stored.bits === 32 ? arrow.float32() : arrow.float64();
    case 'decimal':
      return arrow.decimal(stored.precision, stored.scale, stored.precision <= 38 ? 128 : 256);
    case 'date':
      return stored.bits ? arrow.dateMillisecond() : arrow.dateDay();
    case 'timestamp':
      return arrow.timestamp(UNIT_CODES[stored.unit], stored.utc ? (stored.zone ?? 'UTC') : null);
    case 'time':
      return arrow.time(UNIT_CODES[stored.unit]);
    case 'duration':
      return arrow.duration(UNIT_CODES[stored.unit]);
    case 'uuid':
      return arrow.fixedSizeBinary(16);
    case 'binary':
      return stored.size ? arrow.fixedSizeBinary(stored.size) : arrow.binary();
    case 'list': {
      const item = arrowFieldOf({ name: 'item', stored: stored.item });
      return stored.size ? arrow.fixedSizeList(item, stored.size) : arrow.list(item);
    }
    case 'struct':
      return arrow.struct(stored.fields.map((field) => arrowFieldOf(field)));
    case 'map': {
      const key = { ...arrowFieldOf({ name: 'key', stored: stored.key }), nullable: false };
      return arrow.map(key, arrowFieldOf({ name: 'value', stored: stored.value }));
    }
    default:
      return arrow.utf8();
  }
}
