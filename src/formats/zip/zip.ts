// Reads one member of a zip archive at a time, as a stream, and never more of it than the archive declares.

import { pipeline, Readable } from 'node:stream';
import zlib from 'node:zlib';
import type { BinaryFile } from '../binary-file.js';
import { checkChecksum, crc32, Damage } from '../damage.js';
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
export const STORED = 0;
export const DEFLATED = 8;
const CHUNK_BYTES = 1 << 16;

export interface ZipMember {
  /** As it is stored, in an encoding that the archive may not tell. */
  readonly name: Buffer;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly compressedSize: number;
  readonly start: number;
}

/** By path, in lower case. */
export async function zipMembers(input: BinaryFile): Promise<Map<string, ZipMember>> {
  return new Map((await zipEntries(input)).map((member) => [pathOf(member.name), member]));
}

export async function zipEntries(input: BinaryFile): Promise<ZipMember[]> {
  const { directory, count } = await readDirectory(input);
  const members: ZipMember[] = [];
  for (let at = 0; at < directory.length && directory.readUInt32LE(at) === DIRECTORY_ENTRY; ) {
    const nameEnd = at + DIRECTORY_ENTRY_BYTES + directory.readUInt16LE(at + 28);
    const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
    const wide = zip64Numbers(directory.subarray(nameEnd, extraEnd));
    const [size = 0, compressedSize = 0, offset = 0] = [24, 20, 42]
      .map((field) => directory.readUInt32LE(at + field))
      .map((value) => (value === IN_ZIP64 ? wide.shift() : value));
    const name = directory.subarray(at + DIRECTORY_ENTRY_BYTES, nameEnd);
    const start = await contentStart(input, offset, pathOf(name));
    const [method, checksum] = [directory.readUInt16LE(at + 10), directory.readUInt32LE(at + 16)];
    const isEncrypted = (directory.readUInt16LE(at + 8) & 1) === 1;
    members.push({ name, isEncrypted, method, checksum, size, compressedSize, start });
    at = extraEnd + directory.readUInt16LE(at + 32);
  }
  if (members.length < count) throw new Damage('its list of parts is incomplete');
  return members;
}

function pathOf(name: Buffer): string {
  return name.toString().replaceAll('\\', '/').replace(/^\//, '').toLowerCase();
}

/** No checksum covers the names. Without this check, a workbook could lose its styles, and its dates be numbers. */
async function contentStart(input: BinaryFile, offset: number, path: string): Promise<number> {
  const header = await input.read(offset, LOCAL_HEADER_BYTES);
  const name = await input.read(offset + LOCAL_HEADER_BYTES, header.readUInt16LE(26));
  if (pathOf(name) !== path) throw new Damage('a part has two names');
  return offset + LOCAL_HEADER_BYTES + name.length + header.readUInt16LE(28);
}

async function readDirectory(input: BinaryFile): Promise<{ directory: Buffer; count: number }> {
  const length = Math.min(input.size, ZIP64_LOCATOR_BYTES + END_RECORD_BYTES + MAX_COMMENT_BYTES);
  const tail = await input.read(input.size - length, length);
  const end = tail.lastIndexOf(END_RECORD, -END_RECORD_BYTES);
  if (end < 0) throw input.broken('cut off');
  const locator = end - ZIP64_LOCATOR_BYTES;
  if (locator < 0 || tail.readUInt32LE(locator) !== ZIP64_LOCATOR) {
    const directory = await input.read(tail.readUInt32LE(end + 16), tail.readUInt32LE(end + 12));
    return { directory, count: tail.readUInt16LE(end + 10) };
  }
  const record = await input.read(Number(tail.readBigUInt64LE(locator + 8)), 56);
  const numberAt = (at: number) => Number(record.readBigUInt64LE(at));
  return { directory: await input.read(numberAt(48), numberAt(40)), count: numberAt(32) };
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
  let checksum: number | undefined = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > member.size) throw new Damage('a part is larger than it says');
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  checkChecksum(checksum, member.checksum);
}

async function* compressedChunks(
  input: BinaryFile,
  { start, compressedSize }: ZipMember,
): AsyncGenerator<Buffer> {
  for (let done = 0; done < compressedSize; done += CHUNK_BYTES) {
    yield await input.read(start + done, Math.min(CHUNK_BYTES, compressedSize - done));
  }
}
