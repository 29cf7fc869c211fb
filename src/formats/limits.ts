// What a data file may hold. Each limit is far above real use, and is stated in docs/formats.md.
import { runError, type StagerunError } from '../errors.js';
import { isMemoryShort } from '../frame/table/memory.js';
import { counted, grouped } from '../messages.js';

const MEGABYTE = 2 ** 20;

/** For one field, and for all the fields of a row together. */
export const MAX_FIELD_BYTES = 32 * MEGABYTE;
export const MAX_COLUMNS = 100_000;
export const MAX_NESTING = 200;

export function megabytes(bytes: number): string {
  return `${grouped(Math.round(bytes / MEGABYTE))} MB`;
}

export function checkColumnCount(name: string, count: number): void {
  if (count <= MAX_COLUMNS) return;
  throw runError(`"${name}" has more than ${counted(MAX_COLUMNS, 'column')}, which is the limit`, {
    hint: 'check that the file has line ends, or store it with one row for each value',
  });
}

/** Guards against decompression bombs, which compress about 1,000 times. Real data compresses 5 to 20 times. */
export function checkUncompressedSize(name: string, uncompressed: number, compressed: number): void {
  const limit = Math.max(1024 * MEGABYTE, 200 * compressed);
  if (uncompressed <= limit) return;
  throw runError(
    `"${name}" decompresses to more than ${megabytes(limit)}, the limit for a file of its size`,
    {
      hint: 'it may be damaged; if you trust it, store it without compression and load that',
    },
  );
}

export function tooLargeForMemory(name: string): StagerunError {
  return runError(`"${name}" does not fit in memory`, {
    hint: 'set "engine: duckdb" on the stage, or load fewer columns with "usecols"',
  });
}

/** Called at intervals while a table grows, to fail clearly before the system or the JavaScript heap runs out. */
export function checkMemory(name: string, comingBytes = 0): void {
  if (isMemoryShort(comingBytes)) throw tooLargeForMemory(name);
}
