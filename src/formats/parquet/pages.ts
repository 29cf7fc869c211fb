// Finds the pages of a column chunk, and checks the checksums of those that have one.
import type { ColumnMetaData } from 'hyparquet';
import type { BinaryFile } from '../binary-file.js';
import { checkChecksum, crc32, Damage } from '../damage.js';
import { checkMemory } from '../limits.js';
import { type PageHeader, parquetHeader, readerOf } from './hyparquet-internals.js';
import { checkThrift } from './thrift.js';

/** Room for a page's header, unless it has the statistics of very long values. */
const HEADER_BYTES = 1 << 14;

export type ChunkLayout = ReturnType<typeof layoutOf>;

/** What a reader needs of a chunk's metadata. The rest holds Dates, which cannot go to another thread. */
export function layoutOf(chunk: ColumnMetaData) {
  const { codec, num_values, total_compressed_size, data_page_offset, dictionary_page_offset } = chunk;
  return { codec, num_values, total_compressed_size, data_page_offset, dictionary_page_offset };
}

export function readChunk(input: BinaryFile, chunk: ChunkLayout, atMost = Infinity): Promise<Buffer> {
  const offsets = [chunk.dictionary_page_offset, chunk.data_page_offset].map(Number);
  const length = Math.min(Number(chunk.total_compressed_size), atMost);
  checkMemory(input.name, Math.min(length, input.size));
  return input.read(Math.min(...offsets.filter((offset) => offset > 0)), length);
}

export function* pagesOf(
  bytes: Uint8Array,
  chunk: ChunkLayout,
): Generator<{ header: PageHeader; body: Uint8Array }> {
  let left = Number(chunk.num_values);
  for (let rest = bytes; left > 0; ) {
    if (rest.length === 0) throw new Damage('a column has too few values');
    const { header, start } = headerOf(rest);
    const end = start + header.compressed_page_size;
    if (!(end >= start && end <= rest.length)) throw new Damage('a page is cut off');
    const body = rest.subarray(start, end);
    if (header.crc !== undefined) checkChecksum(crc32(body), header.crc);
    left -= (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    yield { header, body };
    rest = rest.subarray(end);
  }
  if (left !== 0) throw new Damage('a column has too many values');
}

/** Checks a chunk without decoding its values. */
export async function checkPages(input: BinaryFile, chunk: ChunkLayout): Promise<void> {
  for (const _ of pagesOf(await readChunk(input, chunk), chunk));
}

/** Told by the first page, and true if that cannot be told. */
export async function mayHaveChecksums(input: BinaryFile, chunk: ChunkLayout): Promise<boolean> {
  const start = await readChunk(input, chunk, HEADER_BYTES);
  try {
    return headerOf(start).header.crc !== undefined;
  } catch {
    return true;
  }
}

function headerOf(bytes: Uint8Array): { header: PageHeader; start: number } {
  checkThrift(bytes);
  const reader = readerOf(bytes);
  return { header: parquetHeader(reader), start: reader.offset };
}
