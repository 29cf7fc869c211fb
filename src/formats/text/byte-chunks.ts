import { closeSync, createReadStream, fstatSync, openSync, readSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { codeOf, runError } from '../../errors.js';
import type { Log } from '../../log.js';
import type { DataFile } from '../format.js';
import { checkUncompressedSize } from '../limits.js';

const FIRST_CHUNK_BYTES = 1 << 14;
const CHUNK_BYTES = 1 << 18;
const HIGH_COMPRESSION_RATIO = 100;

export interface ByteSource {
  /** Of the file as it is stored. */
  size: number;
  gzip: boolean;
}

/** The bytes of a file, decompressed if they are gzip. Each chunk is overwritten by the next. Fills in `source`. */
export async function* byteChunks(file: DataFile, source: ByteSource, log: Log): AsyncGenerator<Buffer> {
  if (file.member) {
    source.size = file.member.size;
    return yield* file.member.chunks();
  }
  const descriptor = openSync(file.path, 'r');
  try {
    source.size = fstatSync(descriptor).size;
    let buffer = Buffer.allocUnsafe(FIRST_CHUNK_BYTES);
    let length = readSync(descriptor, buffer);
    source.gzip = length >= 2 && buffer[0] === 0x1f && buffer[1] === 0x8b;
    if (source.gzip) return yield* decompressed(file, source.size, log);
    for (let done = 0; length > 0; length = readSync(descriptor, buffer)) {
      yield buffer.subarray(0, length);
      done += length;
      if (done >= source.size) continue;
      if (buffer.length < CHUNK_BYTES) buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      log.progress(`reading ${file.name}`, done / source.size);
      // Lets the event loop handle Ctrl-C.
      await setImmediate();
    }
    if (source.size > FIRST_CHUNK_BYTES) log.progress(`reading ${file.name}`, 1);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * If the start is very highly compressed, the size limit is checked on the whole file first, which is far quicker than
 * parsing it.
 */
async function* decompressed(file: DataFile, size: number, log: Log): AsyncGenerator<Buffer> {
  let total = 0;
  let isMeasured = false;
  for await (const { chunk, compressedBytes } of gunzipped(file, size)) {
    total += chunk.length;
    if (!isMeasured && total > HIGH_COMPRESSION_RATIO * compressedBytes) {
      for await (const _ of gunzipped(file, size));
      isMeasured = true;
    }
    log.progress(`reading ${file.name}`, compressedBytes / size);
    yield chunk;
  }
}

async function* gunzipped(
  file: DataFile,
  size: number,
): AsyncGenerator<{ chunk: Buffer; compressedBytes: number }> {
  const compressed = createReadStream(file.path);
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  compressed.on('error', (error) => gunzip.destroy(error)).pipe(gunzip);
  let total = 0;
  try {
    for await (const chunk of gunzip) {
      total += chunk.length;
      checkUncompressedSize(file.name, total, size);
      yield { chunk, compressedBytes: compressed.bytesRead };
    }
  } catch (error) {
    const code = codeOf(error);
    if (!code?.startsWith('Z_')) throw error;
    throw runError(
      `"${file.name}" is a gzip file that is ${code === 'Z_BUF_ERROR' ? 'cut off' : 'damaged'}`,
      {
        hint: 'copy or download it again',
      },
    );
  } finally {
    compressed.destroy();
  }
}
