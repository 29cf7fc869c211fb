// Node 20 has no zstd. The small JavaScript decoder reads; the WebAssembly build is loaded only to write.
import { decompress } from 'fzstd';
import type { XXHashAPI } from 'xxhash-wasm';
import { bufferOf } from '../../frame/table/word-at-a-time.js';
import { checkChecksum, Damage } from '../damage.js';

const LEVEL = 3;

/** fzstd checks neither the size nor the checksum that a frame states. */
export function decompressZstd(input: Uint8Array, length: number, xxhash: XXHashAPI): Uint8Array {
  const frame = bufferOf(input);
  const { size = length, hasChecksum } = frameHeader(frame);
  if (size !== length) throw new Damage('compressed data has the wrong length');
  // fzstd tests `output == 1`, which would spell all of a plain array as text.
  const output = new Uint8Array(length);
  decompress(input, Object.assign(output.subarray(), { valueOf: () => 0 }));
  if (hasChecksum)
    checkChecksum(Number(BigInt.asUintN(32, xxhash.h64Raw(output))), frame.readUInt32LE(frame.length - 4));
  return output;
}

/** As in RFC 8878, section 3.1.1.1. */
function frameHeader(frame: Buffer): { size?: number; hasChecksum: boolean } {
  const flags = frame.readUInt8(4);
  const [isOneSegment, hasChecksum] = [(flags & 0x20) !== 0, (flags & 0x04) !== 0];
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(isOneSegment);
  if (sizeBytes === 0) return { hasChecksum };
  const at = (isOneSegment ? 5 : 6) + ((1 << (flags & 3)) >> 1);
  return { size: frame.readUIntLE(at, Math.min(sizeBytes, 6)) + (sizeBytes === 2 ? 256 : 0), hasChecksum };
}

export async function zstdCompressor(): Promise<(input: Uint8Array) => Uint8Array> {
  const { Zstd } = await import('@hpcc-js/wasm-zstd');
  const zstd = await Zstd.load();
  return (input) => zstd.compress(input, LEVEL);
}
