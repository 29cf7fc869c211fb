// Decides the type that each column has in a Parquet or Arrow file that we write.

import { runError } from '../../errors.js';
import { membersOf } from '../../frame/expression/struct.js';
import {
  type Cell,
  type ColumnType,
  commonType,
  digitsOf,
  type Field,
  isDecimal,
  isNested,
  plainType,
  typeName,
  zoneOf,
} from '../../frame/expression/types.js';
import { ZonedDate } from '../../frame/table/dates.js';
import { vectorNamed } from '../../frame/table/table.js';
import { typeOfValue } from '../../frame/table/values.js';
import type { Vector } from '../../frame/table/vector.js';
import { binaryBytes } from '../../yaml/binary-text.js';
import type { RowSource } from '../format.js';
import { columnTypeOf, conversionOf } from './conversion.js';
import { entriesOf, isStruct, leafCell } from './nested.js';
import {
  type FieldToWrite,
  isScalar,
  parseStoredType,
  type ScalarType,
  type StoredType,
  storedTypeText,
  withZone,
} from './stored-type.js';

/** The type that a column was read from, if every value still fits it, and else the default one for its values. */
export async function chooseTypes(source: RowSource, fileName: string): Promise<FieldToWrite[]> {
  const choosers = source.fields.map((field) => new TypeChooser(field, fileName));
  const undecided = choosers.filter((chooser) => chooser.needsRows);
  if (undecided.length > 0) {
    for await (const batch of source.batches()) {
      for (const chooser of undecided) chooser.add(vectorNamed(batch, chooser.field.name));
    }
  }
  return choosers.map((chooser) => fieldToWrite(chooser.field, chooser.result()));
}

/** Annotations describe the type that a column was read from, so they go only with that type. */
export function fieldToWrite(field: Field, stored: StoredType): FieldToWrite {
  const { name, type, storedAs = storedTypeText(defaultStoredType(type)), annotations, categories } = field;
  const isAsRead = storedAs === storedTypeText(stored) && !(annotations?.indexType && !categories);
  const zoned = type === 'instant' ? withZone(stored, zoneOf(field)) : stored;
  return isAsRead ? { name, stored: zoned, annotations, categories } : { name, stored: zoned };
}

export function defaultStoredType(type: ColumnType): ScalarType {
  if (isDecimal(type)) {
    const { precision, scale } = digitsOf(type);
    return { kind: 'decimal', precision, scale };
  }
  switch (type) {
    case 'integer':
      return { kind: 'int', bits: 64 };
    case 'float':
      return { kind: 'float', bits: 64 };
    case 'datetime':
    case 'instant':
      return { kind: 'timestamp', unit: 'us', utc: type === 'instant' };
    case 'boolean':
    case 'date':
      return { kind: type };
    default:
      return { kind: type === 'empty' ? 'null' : 'string' };
  }
}

/** What the values at one path in a nested column have been so far. */
interface Shape {
  type: ColumnType;
  hasWideInteger?: boolean;
  zones?: Set<string>;
  item?: Shape;
  members?: Map<string, Shape>;
}

/** Follows the values of one column, to choose its stored type. */
class TypeChooser {
  private original: StoredType | undefined;
  private readonly shape: Shape;
  private rows = 0;
  /** Why the values have no default type. They may still fit the original one. */
  private mixture: string | undefined;

  constructor(
    readonly field: Field,
    private readonly fileName: string,
  ) {
    const original = field.storedAs === undefined ? undefined : parseStoredType(field.storedAs);
    if (original && [columnTypeOf(original), 'string', 'empty'].includes(plainType(field.type)))
      this.original = original;
    this.shape = { type: field.type };
  }

  get needsRows(): boolean {
    return this.original !== undefined || isNested(this.field.type);
  }

  add(vector: Vector): void {
    const nested = isNested(this.field.type);
    const fits = this.original && (nested ? valueTest(this.original) : cellTest(this.original));
    for (let row = 0; row < vector.length; row++, this.rows++) {
      const cell = vector.get(row);
      if (cell === null) continue;
      if (fits && !fits(cell)) this.original = undefined;
      if (nested) this.widen(this.shape, cell);
    }
  }

  result(): StoredType {
    if (this.original || this.mixture === undefined) return this.original ?? typeOfShape(this.shape);
    throw runError(`cannot write "${this.fileName}": column "${this.field.name}" ${this.mixture}`, {
      hint: 'write JSON, or turn the column into JSON text with "astype"',
    });
  }

  private widen(shape: Shape, value: unknown): void {
    const own = typeOfValue(value);
    const type = commonType(shape.type, own);
    shape.hasWideInteger ||= typeof value === 'bigint' && !Number.isSafeInteger(Number(value));
    if (type === undefined || (type === 'float' && shape.hasWideInteger)) {
      const kinds = type
        ? 'floats with integers beyond 2^53'
        : `${typeName(shape.type)} with ${typeName(own)}`;
      this.mixture ??= `mixes ${kinds}, in row ${this.rows + 1}`;
      return;
    }
    shape.type = type;
    if (value instanceof ZonedDate) shape.zones = (shape.zones ?? new Set<string>()).add(value.zone);
    if (Array.isArray(value)) {
      shape.item ??= { type: 'empty' };
      for (const item of value) this.widen(shape.item, item);
    } else if (isStruct(value)) {
      shape.members ??= new Map();
      for (const [name, member] of membersOf(value)) {
        const memberShape = shape.members.get(name) ?? { type: 'empty' };
        shape.members.set(name, memberShape);
        this.widen(memberShape, member);
      }
    }
  }
}

function typeOfShape({ type, item = { type: 'empty' }, members, zones = new Set() }: Shape): StoredType {
  if (type === 'list') return { kind: 'list', item: typeOfShape(item) };
  if (type !== 'struct')
    return withZone(defaultStoredType(type), zones.size === 1 ? [...zones][0] : undefined);
  // Parquet has no struct without fields.
  if (!members?.size) return { kind: 'map', key: { kind: 'string' }, value: { kind: 'null' } };
  return {
    kind: 'struct',
    fields: [...members].map(([name, shape]) => ({ name, stored: typeOfShape(shape) })),
  };
}

function cellTest(stored: StoredType): (cell: Cell) => boolean {
  const conversion = conversionOf(stored);
  if (conversion) return (cell) => conversion.toStored(cell) !== undefined;
  if (stored.kind === 'uuid')
    return (cell) => /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/.test(String(cell));
  if (stored.kind === 'binary' && stored.size !== undefined)
    return (cell) => typeof cell === 'string' && binaryBytes(cell).length === stored.size;
  if (stored.kind === 'boolean') return (cell) => typeof cell === 'boolean';
  return (cell) => typeof cell === 'string' && columnTypeOf(stored) === 'string';
}

function valueTest(stored: StoredType): (value: unknown) => boolean {
  const fits = presentValueTest(stored);
  return (value) => value === null || value === undefined || fits(value);
}

function presentValueTest(stored: StoredType): (value: unknown) => boolean {
  if (isScalar(stored)) {
    const fits = cellTest(stored);
    return (value) => {
      const cell = leafCell(value, stored);
      return cell === null || (cell !== undefined && fits(cell));
    };
  }
  if (stored.kind === 'list') {
    const fits = valueTest(stored.item);
    return (value) =>
      Array.isArray(value) && value.length === (stored.size ?? value.length) && value.every(fits);
  }
  if (stored.kind === 'map') {
    const [keyFits, valueFits] = [valueTest(stored.key), valueTest(stored.value)];
    return (map) =>
      isStruct(map) && entriesOf(map, stored.key).every(({ key, value }) => keyFits(key) && valueFits(value));
  }
  const tests = new Map(stored.fields.map((field) => [field.name, valueTest(field.stored)]));
  return (value) =>
    isStruct(value) && Object.entries(value).every(([name, member]) => tests.get(name)?.(member));
}
