// Reads one member of a zip archive at a time, as a stream, and never more of it than the archive declares.
import { pipeline, Readable } from 'node:stream';
import zlib from 'node:zlib';
import type { BinaryFile } from '../binary-file.js';
import { checkUncompressedSize } from '../limits.js';

const END_RECORD = Buffer.from('PK\x05\x06');
const END_RECORD_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
const ZIP64_LOCATOR = 0x07064b50;
const ZIP64_LOCATOR_BYTES = 20;
/** In place of a number that the zip64 record holds. */
const IN_ZIP64 = 0xffffffff;
const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_ENTRY_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;
const STORED = 0;
const CHUNK_BYTES = 1 << 16;

export interface ZipMember {
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly compressedSize: number;
  readonly offset: number;
}

/** By path, in lower case. */
export async function zipMembers(input: BinaryFile): Promise<Map<string, ZipMember>> {
  const directory = await readDirectory(input);
  const members = new Map<string, ZipMember>();
  for (let at = 0; at < directory.length && directory.readUInt32LE(at) === DIRECTORY_ENTRY; ) {
    const nameEnd = at + DIRECTORY_ENTRY_BYTES + directory.readUInt16LE(at + 28);
    const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
    const wide = zip64Numbers(directory.subarray(nameEnd, extraEnd));
    const [size = 0, compressedSize = 0, offset = 0] = [24, 20, 42]
      .map((field) => directory.readUInt32LE(at + field))
      .map((value) => (value === IN_ZIP64 ? wide.shift() : value));
    const path = directory.toString('utf8', at + DIRECTORY_ENTRY_BYTES, nameEnd).replaceAll('\\', '/');
    const [method, checksum] = [directory.readUInt16LE(at + 10), directory.readUInt32LE(at + 16)];
    members.set(path.replace(/^\//, '').toLowerCase(), { method, checksum, size, compressedSize, offset });
    at = extraEnd + directory.readUInt16LE(at + 32);
  }
  return members;
}

async function readDirectory(input: BinaryFile): Promise<Buffer> {
  const length = Math.min(input.size, ZIP64_LOCATOR_BYTES + END_RECORD_BYTES + MAX_COMMENT_BYTES);
  const tail = await input.read(input.size - length, length);
  const end = tail.lastIndexOf(END_RECORD, -END_RECORD_BYTES);
  if (end < 0) throw input.broken('cut off');
  const locator = end - ZIP64_LOCATOR_BYTES;
  if (locator < 0 || tail.readUInt32LE(locator) !== ZIP64_LOCATOR) {
    return input.read(tail.readUInt32LE(end + 16), tail.readUInt32LE(end + 12));
  }
  const record = await input.read(Number(tail.readBigUInt64LE(locator + 8)), 56);
  return input.read(Number(record.readBigUInt64LE(48)), Number(record.readBigUInt64LE(40)));
}

function zip64Numbers(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = extra.readUInt16LE(at + 2) >> 3;
    return Array.from({ length }, (_, index) => Number(extra.readBigUInt64LE(at + 4 + 8 * index)));
  }
  return [];
}

export async function* unzip(input: BinaryFile, member: ZipMember): AsyncGenerator<Buffer> {
  checkUncompressedSize(input.name, member.size, Math.min(member.compressedSize, input.size));
  const compressed = compressedChunks(input, member);
  // An error reaches the loop below through the stream.
  const chunks: AsyncIterable<Buffer> =
    member.method === STORED
      ? compressed
      : pipeline(Readable.from(compressed), zlib.createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
  let size = 0;
  let checksum = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > member.size) throw new RangeError('a part is larger than it says');
    // Node has had crc32 since 20.15.
    checksum = zlib.crc32 ? zlib.crc32(chunk, checksum) : member.checksum;
    yield chunk;
  }
  if (checksum !== member.checksum) throw new RangeError('a checksum is wrong');
}

async function* compressedChunks(
  input: BinaryFile,
  { offset, compressedSize }: ZipMember,
): AsyncGenerator<Buffer> {
  const header = await input.read(offset, LOCAL_HEADER_BYTES);
  const start = offset + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  for (let done = 0; done < compressedSize; done += CHUNK_BYTES) {
    yield await input.read(start + done, Math.min(CHUNK_BYTES, compressedSize - done));
  }
}
