// LZ4 blocks and frames. The packages for it check no bounds, so they read a damaged file as zeros.
import type { XXHashAPI } from 'xxhash-wasm';
import { checkChecksum, Damage } from '../damage.js';

const FRAME_MAGIC = 0x184d2204;
/** The magic number, then: version 1, independent blocks of up to 4 MB, and the checksum of those two bytes. */
const FRAME_HEADER = Uint8Array.of(0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73);
const BLOCK_SIZE = 1 << 22;
const UNCOMPRESSED = 2 ** 31;
const MIN_MATCH = 4;

/** Decompresses a block to `output` from `start`, and returns where it ends. */
export function decompressLz4Block(block: Uint8Array, output: Uint8Array, start: number): number {
  let from = 0;
  let to = start;
  const lengthFrom = (nibble: number) => {
    let length = nibble;
    for (let byte = nibble === 15 ? 255 : 0; byte === 255; length += byte) byte = block[from++] ?? 0;
    return length;
  };
  while (from < block.length) {
    const token = block[from++] ?? 0;
    const literalsEnd = to + lengthFrom(token >> 4);
    if (literalsEnd > output.length || from + literalsEnd - to > block.length) throw damaged();
    while (to < literalsEnd) output[to++] = block[from++] ?? 0;
    if (from === block.length) break;
    const distance = (block[from++] ?? 0) | ((block[from++] ?? 0) << 8);
    const matchEnd = to + lengthFrom(token & 15) + MIN_MATCH;
    if (distance === 0 || distance > to || matchEnd > output.length) throw damaged();
    for (; to < matchEnd; to++) output[to] = output[to - distance] ?? 0;
  }
  return to;
}

export function decompressLz4Frame(frame: Uint8Array, length: number, xxhash: XXHashAPI): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  if (view.getUint32(0, true) !== FRAME_MAGIC) throw damaged();
  const flags = view.getUint8(4);
  const [hasBlockChecksums, hasContentSize, hasChecksum] = [flags & 0x10, flags & 0x08, flags & 0x04];
  const output = new Uint8Array(length);
  let from = FRAME_HEADER.length + (hasContentSize ? 8 : 0);
  let to = 0;
  for (let size = view.getUint32(from, true); size !== 0; size = view.getUint32(from, true)) {
    const block = frame.subarray(from + 4, from + 4 + (size % UNCOMPRESSED));
    if (hasBlockChecksums && !hasChecksum)
      checkChecksum(xxhash.h32Raw(block), view.getUint32(from + 4 + block.length, true));
    if (size >= UNCOMPRESSED) output.set(block, to);
    to = size >= UNCOMPRESSED ? to + block.length : decompressLz4Block(block, output, to);
    from += 4 + block.length + (hasBlockChecksums ? 4 : 0);
  }
  const content = output.subarray(0, to);
  if (hasChecksum) checkChecksum(xxhash.h32Raw(content), view.getUint32(from + 4, true));
  return content;
}

export function compressLz4Block(input: Uint8Array): Uint8Array {
  const output = new Uint8Array(input.length + Math.ceil(input.length / 255) + 16);
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  const lastSeen = new Int32Array(1 << 12);
  let to = 0;
  let pending = 0;
  const extend = (length: number) => {
    for (let rest = length - 15; rest >= 0; rest -= 255) output[to++] = Math.min(rest, 255);
  };
  const addLiterals = (end: number, matchLength: number) => {
    output[to++] = (Math.min(end - pending, 15) << 4) | Math.min(matchLength, 15);
    extend(end - pending);
    while (pending < end) output[to++] = input[pending++] ?? 0;
  };
  // The format wants no match to start in the last 12 bytes, or to reach into the last 5.
  for (let at = 1; at < input.length - 12; ) {
    const word = view.getInt32(at, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> 20;
    const distance = at - (lastSeen[slot] ?? 0);
    lastSeen[slot] = at;
    if (distance > 0xffff || view.getInt32(at - distance, true) !== word) {
      at += 1 + ((at - pending) >> 6);
      continue;
    }
    let end = at + MIN_MATCH;
    while (end < input.length - 5 && input[end] === input[end - distance]) end++;
    addLiterals(at, end - at - MIN_MATCH);
    output[to++] = distance;
    output[to++] = distance >> 8;
    extend(end - at - MIN_MATCH);
    at = pending = end;
  }
  addLiterals(input.length, 0);
  return output.subarray(0, to);
}

export function compressLz4Frame(input: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [FRAME_HEADER];
  for (let start = 0; start < input.length; start += BLOCK_SIZE) {
    const plain = input.subarray(start, start + BLOCK_SIZE);
    const compressed = compressLz4Block(plain);
    const isSmaller = compressed.length < plain.length;
    const size = Buffer.alloc(4);
    size.writeUInt32LE(isSmaller ? compressed.length : plain.length + UNCOMPRESSED);
    parts.push(size, isSmaller ? compressed : plain);
  }
  return Buffer.concat([...parts, new Uint8Array(4)]);
}

function damaged(): Error {
  return new Damage('invalid LZ4 data');
}
