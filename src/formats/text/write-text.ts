import { type FileHandle, open } from 'node:fs/promises';
import type { DataFile } from '../format.js';

type Chunks = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

const GZIP_BLOCK_BYTES = 1 << 18;
const GZIP_SYSTEM_OFFSET = 9;
const UNKNOWN_SYSTEM = 255;

/** Writes UTF-8, as gzip if the file's name ends in `.gz`. A chunk may be reused once the next is asked for. */
export async function writeText(file: DataFile, chunks: Chunks): Promise<void> {
  const handle = await open(file.path, 'w');
  // The system writes a copy of one chunk while the next is made.
  let copy = Buffer.alloc(0);
  let writing = Promise.resolve();
  try {
    for await (const chunk of /\.gz$/i.test(file.name) ? gzipped(chunks) : chunks) {
      await writing;
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      if (bytes.length > copy.length) copy = Buffer.allocUnsafe(2 * bytes.length);
      copy.set(bytes);
      writing = writeAll(handle, copy.subarray(0, bytes.length));
      // A failure is thrown by the next `await`.
      writing.catch(() => {});
    }
    await writing;
  } finally {
    await handle.close();
  }
}

/** `writeFile` comes back to this thread, which is busy, after every 512 KB. */
async function writeAll(handle: FileHandle, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length; ) at += (await handle.write(bytes, at)).bytesWritten;
}

/**
 * Node's zlib gives other bytes on other processors and versions, which DVC would see as a change. fflate does not,
 * as long as it is fed the same blocks.
 */
async function* gzipped(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const { Gzip } = await import('fflate');
  const compressed: Uint8Array[] = [];
  let isFirst = true;
  const gzip = new Gzip({ mtime: 0, level: 4, mem: 8 }, (bytes) => {
    if (isFirst) bytes[GZIP_SYSTEM_OFFSET] = UNKNOWN_SYSTEM;
    isFirst = false;
    compressed.push(bytes);
  });
  const block = Buffer.alloc(GZIP_BLOCK_BYTES);
  let filled = 0;
  for await (const chunk of chunks) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    for (let at = 0; at < bytes.length; ) {
      const piece = bytes.subarray(at, at + block.length - filled);
      block.set(piece, filled);
      at += piece.length;
      filled = (filled + piece.length) % block.length;
      if (filled === 0) gzip.push(block);
    }
    yield* compressed.splice(0);
  }
  gzip.push(block.subarray(0, filled), true);
  yield* compressed;
}
