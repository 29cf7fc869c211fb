// Parquet's metadata and page headers are in Thrift's compact protocol.
import { Damage } from '../damage.js';

const Type = {
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  struct: 12,
};
const LONG_LIST = 15;
const MAX_VARINT_BYTES = 10;

/** Checks the struct that `bytes` starts with. hyparquet trusts its lengths, so a damaged one would fill the memory. */
export function checkThrift(bytes: Uint8Array): void {
  let at = 0;

  const byte = () => bytes[at++] ?? invalid();

  function varint(): number {
    for (let value = 0, i = 0; i < MAX_VARINT_BYTES; i++) {
      const next = byte();
      value += (next & 0x7f) * 128 ** i;
      if (next < 0x80) return value;
    }
    return invalid();
  }

  function skip(type: number): void {
    if (type === Type.byte) byte();
    else if (type === Type.i16 || type === Type.i32 || type === Type.i64) varint();
    else if (type === Type.double || type === Type.binary) {
      const length = type === Type.double ? 8 : varint();
      at += length;
      if (at > bytes.length) invalid();
    } else if (type === Type.list) {
      const header = byte();
      // A boolean takes a byte in a list, and none in a struct.
      const item = Math.max(header & 15, Type.byte);
      for (let left = header >> 4 === LONG_LIST ? varint() : header >> 4; left > 0; left--) skip(item);
    } else if (type === Type.struct) {
      for (let header = byte(); (header & 15) !== 0; header = byte()) {
        if (header >> 4 === 0) varint();
        skip(header & 15);
      }
    } else if (type !== Type.true && type !== Type.false) invalid();
  }

  skip(Type.struct);
}

function invalid(): never {
  throw new Damage('its metadata is invalid');
}
