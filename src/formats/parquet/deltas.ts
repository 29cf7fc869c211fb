// Parquet's delta encodings. hyparquet trusts their lengths: a damaged one would loop for ever, or fill the memory.
import { Damage } from '../damage.js';
import { deltaBinaryUnpack, readerOf, readVarInt } from './hyparquet-internals.js';

/** Fills `integers`, and gives the bytes that follow them. */
export function unpackDeltas(bytes: Uint8Array, integers: Int32Array | BigInt64Array): Uint8Array {
  const header = readerOf(bytes);
  const [blockSize, miniblocks] = [readVarInt(header), readVarInt(header)];
  if (!(miniblocks > 0 && blockSize >= miniblocks)) throw new Damage('a page has invalid blocks');
  const reader = readerOf(bytes);
  deltaBinaryUnpack(reader, integers.length, integers);
  return bytes.subarray(reader.offset);
}

/** With prefixes, each value starts with some bytes of the one before. */
export function deltaTexts(bytes: Uint8Array, count: number, hasPrefixes: boolean): Uint8Array[] {
  const [prefixes, lengths] = [new Int32Array(count), new Int32Array(count)];
  const suffixes = unpackDeltas(hasPrefixes ? unpackDeltas(bytes, prefixes) : bytes, lengths);
  let text: Uint8Array = new Uint8Array();
  let end = 0;
  return Array.from(lengths, (length, index) => {
    const prefix = prefixes[index] ?? 0;
    end += length;
    if (prefix < 0 || prefix > text.length || length < 0 || end > suffixes.length)
      throw new Damage('a value runs past its data');
    const suffix = suffixes.subarray(end - length, end);
    text = prefix === 0 ? suffix : Buffer.concat([text.subarray(0, prefix), suffix]);
    return text;
  });
}
