import { brotliCompressSync, brotliDecompressSync, constants, gunzipSync } from 'node:zlib';
import type { CompressionCodec } from 'hyparquet';
import { snappyCompressor, snappyUncompressor } from 'hysnappy';
import loadXxhash from 'xxhash-wasm';
import { UnreadableColumn } from '../columnar/collector.js';
import { compressLz4Block, decompressLz4Block } from '../columnar/lz4.js';
import { decompressZstd, zstdCompressor } from '../columnar/zstd.js';
import { Damage } from '../damage.js';
import { readerOf, readVarInt } from './hyparquet-internals.js';

export interface Compressor {
  readonly codec: CompressionCodec;
  readonly compress: (page: Uint8Array) => Uint8Array;
  /** Whether a page's bytes depend on the pages before it, so that one thread must compress them all in turn. */
  readonly isInOrder?: boolean;
}

export async function compressorFor(compression: string | null): Promise<Compressor> {
  switch (compression) {
    case 'snappy':
      // hysnappy never clears its table of earlier matches.
      return { codec: 'SNAPPY', compress: snappyCompressor(), isInOrder: true };
    case 'gzip': {
      // Node's zlib gives other bytes on other processors.
      const { gzipSync } = await import('fflate');
      return { codec: 'GZIP', compress: (page) => gzipSync(page, { mtime: 0, level: 4 }) };
    }
    case 'zstd':
      return { codec: 'ZSTD', compress: await zstdCompressor() };
    case 'lz4':
      return { codec: 'LZ4_RAW', compress: compressLz4Block };
    case 'brotli':
      return {
        codec: 'BROTLI',
        compress: (page) => brotliCompressSync(page, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } }),
      };
    default:
      return { codec: 'UNCOMPRESSED', compress: (page) => page };
  }
}

export type Decompress = (codec: CompressionCodec, page: Uint8Array, length: number) => Uint8Array;

/** One for each file, so that a damaged page cannot leave the next file a broken WebAssembly instance. */
export async function decompressor(): Promise<Decompress> {
  const xxhash = await loadXxhash();
  const snappy = snappyUncompressor();
  const decompress: Decompress = (codec, page, length) => {
    switch (codec) {
      case 'UNCOMPRESSED':
        return page;
      case 'SNAPPY':
        return readVarInt(readerOf(page)) === length ? snappy(page, length) : new Uint8Array();
      case 'GZIP':
        return gunzipSync(page, { maxOutputLength: length });
      case 'BROTLI':
        return brotliDecompressSync(page, { maxOutputLength: length });
      case 'ZSTD':
        return decompressZstd(page, length, xxhash);
      case 'LZ4':
      case 'LZ4_RAW':
        return decompressLz4(codec === 'LZ4' ? hadoopBlocks(page) : [page], length);
      default:
        throw new UnreadableColumn(`data compressed with ${codec}`);
    }
  };
  return (codec, page, length) => {
    const decompressed = length === 0 ? new Uint8Array() : decompress(codec, page, length);
    if (decompressed.length !== length) throw new Damage('a page has the wrong length');
    return decompressed;
  };
}

function decompressLz4(blocks: readonly Uint8Array[], length: number): Uint8Array {
  const output = new Uint8Array(length);
  const end = blocks.reduce((start, block) => decompressLz4Block(block, output, start), 0);
  return output.subarray(0, end);
}

/** Hadoop puts two lengths before each block. Other writers gave the same codec name to one bare block. */
function hadoopBlocks(page: Uint8Array): Uint8Array[] {
  const { view } = readerOf(page);
  const blocks: Uint8Array[] = [];
  let end = 0;
  while (end + 8 <= page.length) {
    const start = end + 8;
    end = start + view.getUint32(end + 4);
    blocks.push(page.subarray(start, end));
  }
  return end === page.length ? blocks : [page];
}
