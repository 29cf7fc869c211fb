import { brotliCompressSync, brotliDecompressSync, constants, gunzipSync } from 'node:zlib';
import type { CompressionCodec } from 'hyparquet';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { snappyCompressor, snappyUncompressor } from 'hysnappy';
import { UnreadableColumn } from '../columnar/collector.js';
import { packLz4Block, unpackLz4Block } from '../columnar/lz4.js';
import { unpackZstd, zstdPacker } from '../columnar/zstd.js';

export interface Packer {
  readonly codec: CompressionCodec;
  readonly pack: (page: Uint8Array) => Uint8Array;
}

export async function packerFor(compression: string | null): Promise<Packer> {
  switch (compression) {
    case 'snappy':
      return { codec: 'SNAPPY', pack: snappyCompressor() };
    case 'gzip': {
      // Node's zlib gives other bytes on other processors.
      const { gzipSync } = await import('fflate');
      return { codec: 'GZIP', pack: (page) => gzipSync(page, { mtime: 0, level: 4 }) };
    }
    case 'zstd':
      return { codec: 'ZSTD', pack: await zstdPacker() };
    case 'lz4':
      return { codec: 'LZ4_RAW', pack: packLz4Block };
    case 'brotli':
      return {
        codec: 'BROTLI',
        pack: (page) => brotliCompressSync(page, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } }),
      };
    default:
      return { codec: 'UNCOMPRESSED', pack: (page) => page };
  }
}

export type Unpack = (codec: CompressionCodec, page: Uint8Array, length: number) => Uint8Array;

/** One for each file, so that a damaged page cannot leave the next file a broken WebAssembly instance. */
export function unpacker(): Unpack {
  const snappy = snappyUncompressor();
  const unpack: Unpack = (codec, page, length) => {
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
        return unpackZstd(page, length);
      case 'LZ4':
      case 'LZ4_RAW':
        return unpackLz4(codec === 'LZ4' ? hadoopBlocks(page) : [page], length);
      default:
        throw new UnreadableColumn(`data compressed with ${codec}`);
    }
  };
  return (codec, page, length) => {
    const unpacked = length === 0 ? new Uint8Array() : unpack(codec, page, length);
    if (unpacked.length !== length) throw new RangeError('a page has the wrong length');
    return unpacked;
  };
}

export function readerOf(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

function unpackLz4(blocks: readonly Uint8Array[], length: number): Uint8Array {
  const output = new Uint8Array(length);
  const end = blocks.reduce((start, block) => unpackLz4Block(block, output, start), 0);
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
