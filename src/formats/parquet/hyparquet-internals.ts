// The only file that imports hyparquet's private modules. They may change in any release, so its version is pinned.
// Its public reader makes a JavaScript value of every cell; we need only its page headers and decoders.
export { parquetHeader } from 'hyparquet/src/column.js';
export { parseFloat16 } from 'hyparquet/src/convert.js';
export { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
export { byteStreamSplit } from 'hyparquet/src/encoding.js';
export { readPlain } from 'hyparquet/src/plain.js';
export { readVarInt } from 'hyparquet/src/thrift.js';
export type { DecodedArray, PageHeader } from 'hyparquet/src/types.js';

/** The cursor that these functions read from and advance. */
export function readerOf(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}
