// The values inside lists, structs and maps, which are plain JavaScript.

import { castCell, cellText } from '../../frame/expression/cast.js';
import { membersOf, structOf } from '../../frame/expression/struct.js';
import type { Cell } from '../../frame/expression/types.js';
import { instantIn } from '../../frame/expression/zones.js';
import { fromValue, toValue, typeOfValue } from '../../frame/table/values.js';
import { isMapping } from '../../yaml/option.js';
import { type Collected, UnreadableColumn } from './collector.js';
import { columnTypeOf } from './conversion.js';
import { type ScalarType, type StoredType, storedZoneOf } from './stored-type.js';

export function leafValue({ type, vector }: Collected, stored: StoredType, index: number): Cell {
  const zone = type === 'instant' ? storedZoneOf(stored) : undefined;
  const value = index < 0 ? null : toValue(vector.get(index), zone ? instantIn(zone) : type);
  if (value instanceof Date && Number.isNaN(value.getTime()))
    throw new UnreadableColumn('a date more than 270,000 years away');
  return value;
}

/** The reverse of `leafValue`. Undefined for a value of another kind than the leaf's. */
export function leafCell(value: unknown, stored: ScalarType): Cell | undefined {
  const [own, wanted] = [typeOfValue(value), columnTypeOf(stored)];
  if (own === 'empty') return null;
  if (own === 'string') return String(value);
  if (own === 'integer' && wanted === 'float') return fromValue(value, own);
  if (own !== wanted && !(value instanceof Date && stored.kind === 'timestamp')) return undefined;
  return fromValue(value, wanted);
}

/** A struct, or a map with its keys as text. */
export function objectOf(entries: readonly (readonly [Cell, Cell])[]): object {
  const object = structOf(entries.map(([key, value]) => [keyText(key), value]));
  if (Object.keys(object).length < entries.length) throw new UnreadableColumn('a key twice in one value');
  return object;
}

function keyText(key: Cell): string {
  if (typeof key === 'string') return key;
  const type = typeOfValue(key);
  return cellText(fromValue(key, type), type);
}

/** The entries of a map, with the keys as they were before `objectOf`. */
export function entriesOf(map: unknown, key: ScalarType): { key: Cell; value: unknown }[] {
  const type = columnTypeOf(key);
  return membersOf(isStruct(map) ? map : {}).map(([text, value]) => {
    const cell = castCell(text, 'string', type);
    return { key: cell !== null && cellText(cell, type) === text ? toValue(cell, type) : text, value };
  });
}

export function isStruct(value: unknown): value is Readonly<Record<string, unknown>> {
  return isMapping(value) && !(value instanceof Date);
}

export function memberOf(struct: unknown, name: string): unknown {
  return isStruct(struct) && Object.hasOwn(struct, name) ? struct[name] : null;
}
