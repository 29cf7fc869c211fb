// Stops a run before the system or the JavaScript heap does, since neither can be caught.
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { runError, type StagerunError } from '../../errors.js';

const SAFE_SHARE = 0.7;
/** The largest part of V8's heap limit that is kept for the young generation. Before Node 24 it is a quarter of this. */
const YOUNG_BYTES = 192 * 2 ** 20;
const VALUES_BETWEEN_CHECKS = 8192;
const WATCHED_ROWS = 10_000;

export function tablesDoNotFit(): StagerunError {
  return runError('the tables do not fit in memory', {
    hint: 'set "engine: duckdb" on the stage, and "batch: true" on any function of your own',
  });
}

export function heapBytes(): number {
  return getHeapStatistics().used_heap_size;
}

let oldSpaceBytes: number | undefined;

function isHeapShort(comingBytes: number): boolean {
  oldSpaceBytes ??= oldSpaceLimit();
  return heapBytes() + comingBytes > SAFE_SHARE * oldSpaceBytes;
}

/** V8 reports only its whole limit. Under a small `--max-old-space-size`, most of that is the young generation. */
function oldSpaceLimit(): number {
  const limit = getHeapStatistics().heap_size_limit;
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const megabytes = Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]);
  return megabytes > 0 ? Math.min(limit, megabytes * 2 ** 20) : Math.max(limit - YOUNG_BYTES, limit / 2);
}

let knownSystemBytes: number | undefined;

/** The memory of the machine, or of the container if that has less. */
export function systemBytes(): number {
  knownSystemBytes ??= Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return knownSystemBytes;
}

/** `comingBytes` are about to be taken outside the heap. */
export function isMemoryShort(comingBytes: number): boolean {
  return process.memoryUsage.rss() + comingBytes > SAFE_SHARE * systemBytes() || isHeapShort(0);
}

/** Call it before making a column of this length. Short ones are not checked. */
export function checkMemoryForColumn(length: number): void {
  if (length >= WATCHED_ROWS && isMemoryShort(length * Float64Array.BYTES_PER_ELEMENT))
    throw tablesDoNotFit();
}

export function checkHeap(comingBytes = 0): void {
  if (isHeapShort(comingBytes)) throw tablesDoNotFit();
}

/** Call it before making an array of this length. Short ones are not checked. */
export function checkHeapForArray(length: number): void {
  if (length >= VALUES_BETWEEN_CHECKS) checkHeap(8 * length);
}

let unwatched = 0;

/** Call it for each value that is made on the heap and may be kept. It checks only now and then. */
export function watchHeap(): void {
  if (++unwatched < VALUES_BETWEEN_CHECKS) return;
  unwatched = 0;
  checkHeap();
}
