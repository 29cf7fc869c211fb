// Arrow's metadata are FlatBuffers: a table starts with the offset of its vtable, which lists its fields' offsets.
import { Damage } from '../damage.js';

export function follow(bytes: Buffer, pointer: number): number {
  return pointer + bytes.readUInt32LE(pointer);
}

export function fieldAt(bytes: Buffer, table: number, field: number): number | undefined {
  const vtable = table - bytes.readInt32LE(table);
  const entry = 4 + 2 * field;
  const offset = entry < bytes.readUInt16LE(vtable) ? bytes.readUInt16LE(vtable + entry) : 0;
  return offset === 0 ? undefined : table + offset;
}

export function int64At(bytes: Buffer, at: number | undefined): number {
  const value = at === undefined ? 0 : Number(bytes.readBigInt64LE(at));
  if (value < 0) throw new Damage('a length is negative');
  return value;
}

/** The items of a list of structs that are two 64-bit integers. */
export function pairsAt(bytes: Buffer, table: number, field: number): [number, number][] {
  const pointer = fieldAt(bytes, table, field);
  if (pointer === undefined) return [];
  const list = follow(bytes, pointer);
  const pairs: [number, number][] = [];
  for (let at = list + 4; pairs.length < bytes.readUInt32LE(list); at += 16)
    pairs.push([int64At(bytes, at), Number(bytes.readBigInt64LE(at + 8))]);
  return pairs;
}

/** The fields of a table, by number, that lead to another table or to a list. A list may be of tables. */
export type Shape = Readonly<Record<number, { readonly table: Shape } | { readonly listOf?: ShapeAt }>>;
type ShapeAt = (bytes: Buffer, table: number) => Shape;

/** flechette trusts the length of a list, so a damaged one would fill the memory. */
export function checkLists(bytes: Buffer, table: number, shape: Shape): void {
  for (const [field, content] of Object.entries(shape)) {
    const pointer = fieldAt(bytes, table, Number(field));
    if (pointer === undefined) continue;
    const target = follow(bytes, pointer);
    if ('table' in content) checkLists(bytes, target, content.table);
    else {
      const end = target + 4 + 4 * bytes.readUInt32LE(target);
      if (end > bytes.length) throw new Damage('a list runs past its metadata');
      for (let item = target + 4; content.listOf && item < end; item += 4) {
        const inner = follow(bytes, item);
        checkLists(bytes, inner, content.listOf(bytes, inner));
      }
    }
  }
}
