// Converts between Arrow's types and the stored types that Arrow and Parquet share.
import * as arrow from '@uwdata/flechette';
import { type DataType, Type } from '@uwdata/flechette';
import { isScalar, type StoredField, type StoredType, TIME_UNITS } from '../columnar/stored-type.js';

const EXTENSION = 'ARROW:extension:name';
const UUID = 'arrow.uuid';
const UNIT_CODES = { s: 0, ms: 1, us: 2, ns: 3 } as const;

export function storedFieldOf({ name, type, metadata }: arrow.Field): StoredField {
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
      return { kind: 'float', bits: type.precision === arrow.Precision.DOUBLE ? 64 : 32 };
    case Type.Decimal:
      return { kind: 'decimal', precision: type.precision, scale: type.scale };
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { kind: 'string' };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return { kind: 'binary' };
    case Type.Date:
      return { kind: 'date' };
    case Type.Timestamp:
      return { kind: 'timestamp', unit: TIME_UNITS[type.unit], utc: Boolean(type.timezone) };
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
      return { kind: 'list', item: type.children.map(storedFieldOf)[0]?.stored ?? { kind: 'null' } };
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

export function arrowFieldOf({ name, stored }: StoredField): arrow.Field {
  const metadata = stored.kind === 'uuid' ? new Map([[EXTENSION, UUID]]) : undefined;
  return arrow.field(name, arrowTypeOf(stored), true, metadata);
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
      return stored.bits === 32 ? arrow.float32() : arrow.float64();
    case 'decimal':
      return arrow.decimal(stored.precision, stored.scale, stored.precision <= 38 ? 128 : 256);
    case 'date':
      return arrow.dateDay();
    case 'timestamp':
      return arrow.timestamp(UNIT_CODES[stored.unit], stored.utc ? 'UTC' : null);
    case 'time':
      return arrow.time(UNIT_CODES[stored.unit]);
    case 'duration':
      return arrow.duration(UNIT_CODES[stored.unit]);
    case 'uuid':
      return arrow.fixedSizeBinary(16);
    case 'binary':
      return arrow.binary();
    case 'list':
      return arrow.list(arrowFieldOf({ name: 'item', stored: stored.item }));
    case 'struct':
      return arrow.struct(stored.fields.map(arrowFieldOf));
    case 'map': {
      const key = { ...arrowFieldOf({ name: 'key', stored: stored.key }), nullable: false };
      return arrow.map(key, arrowFieldOf({ name: 'value', stored: stored.value }));
    }
    default:
      return arrow.utf8();
  }
}
