// Arrow's metadata are FlatBuffers: a table starts with the offset of its vtable, which lists its fields' offsets.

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
  if (value < 0) throw new RangeError('a length is negative');
  return value;
}

/** The fields of a table, by number, that lead to another table or to a list. A list may be of tables. */
export type Shape = Readonly<Record<number, { readonly table: Shape } | { readonly listOf?: () => Shape }>>;

/** flechette trusts the length of a list, so a damaged one would fill the memory. */
export function checkLists(bytes: Buffer, table: number, shape: Shape): void {
  for (const [field, content] of Object.entries(shape)) {
    const pointer = fieldAt(bytes, table, Number(field));
    if (pointer === undefined) continue;
    const target = follow(bytes, pointer);
    if ('table' in content) checkLists(bytes, target, content.table);
    else {
      const end = target + 4 + 4 * bytes.readUInt32LE(target);
      if (end > bytes.length) throw new RangeError('a list runs past its metadata');
      for (let item = target + 4; content.listOf && item < end; item += 4) {
        checkLists(bytes, follow(bytes, item), content.listOf());
      }
    }
  }
}
