// Bytes four at a time. JavaScript checks the bounds of every read, so a word costs little more than a byte.

export function dataViewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The first position from `at` that holds `byte` or a control character up to CR. There must be one, and 3 bytes after it. */
export function findByteOrControl(words: DataView, at: number, byte: number): number {
  const wanted = Math.imul(byte, 0x01010101);
  for (let position = at; ; position += 4) {
    const word = words.getInt32(position, true);
    const difference = word ^ wanted;
    // The top bit of a byte is set where subtracting from it borrows.
    const found = (((difference - 0x01010101) & ~difference) | ((word - 0x0e0e0e0e) & ~word)) & 0x80808080;
    if (found !== 0) return position + ((31 - Math.clz32(found & -found)) >> 3);
  }
}

/** Not 0 if one of the four bytes is that of `wanted`, which holds it four times. */
export function holdsByte(word: number, wanted: number): number {
  const difference = word ^ wanted;
  return (difference - 0x01010101) & ~difference & 0x80808080;
}

/** The number that a little-endian word of four digits spells, or -1. */
export function fourDigits(word: number): number {
  const digits = word ^ 0x30303030;
  if (((digits + 0x76767676) | digits) & 0x80808080) return -1;
  const pairs = Math.imul(digits, 10) + (digits >> 8);
  return (pairs & 0xff) * 100 + ((pairs >> 16) & 0xff);
}

/** Gives the length. Where either side is shared memory, `copy` and `set` go byte by byte, and `fill` does not. */
export function copyLong(source: Uint8Array, target: Buffer, to: number): number {
  if (source.length > 0) target.fill(source, to, to + source.length);
  return source.length;
}

export function copyBytes(
  source: DataView,
  from: number,
  target: DataView,
  to: number,
  length: number,
): void {
  if (length < 4) {
    for (let at = 0; at < length; at++) target.setUint8(to + at, source.getUint8(from + at));
    return;
  }
  const last = length - 4;
  for (let at = 0; at < last; at += 4) target.setInt32(to + at, source.getInt32(from + at, true), true);
  target.setInt32(to + last, source.getInt32(from + last, true), true);
}
