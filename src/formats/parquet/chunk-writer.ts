// Adds a column chunk's pages to the file, with their headers.
import type { ByteWriter } from 'hyparquet-writer';
import type { EncodedChunk, Page } from './chunk-encoder.js';
import type { Compressor } from './compression.js';
import { type ColumnChunk, writePageHeader } from './hyparquet-writer-internals.js';

/** `file.offset` is the position in the file. Compresses the pages, if `isInOrder` left that until now. */
export function writeChunk(
  file: ByteWriter,
  { dictionary, data, metadata }: EncodedChunk,
  { codec, compress, isInOrder }: Compressor,
): ColumnChunk {
  const start = file.offset;
  let savedBytes = 0;
  const writePage = ({ header, bytes }: Page) => {
    const compressed = isInOrder ? compress(bytes) : bytes;
    writePageHeader(file, { ...header, compressed_page_size: compressed.length });
    file.appendBytes(compressed);
    savedBytes += header.uncompressed_page_size - compressed.length;
  };
  if (dictionary) writePage(dictionary);
  const dataStart = file.offset;
  writePage(data);
  return {
    file_offset: BigInt(start),
    meta_data: {
      ...metadata,
      codec,
      total_compressed_size: BigInt(file.offset - start),
      total_uncompressed_size: BigInt(file.offset - start + savedBytes),
      data_page_offset: BigInt(dataStart),
      dictionary_page_offset: dictionary && BigInt(start),
    },
  };
}
