// How many threads to use, and how large a part each is given.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import { configurationError } from '../errors.js';
import { systemBytes } from '../frame/table/memory.js';

/** The main thread puts all the parts together, and cannot keep up with more. */
const MAX_DEFAULT_THREADS = 16;
/** A worker and the parts that it holds take about a tenth of this. */
const MEMORY_PER_THREAD = 2 ** 29;
/** A worker takes about as long to start and warm up as this many parts take. */
const PARTS_PER_THREAD = 4;

/** For tests. With `partSize`, small data is cut into parts too, and work waits for the workers to start. */
export const testSeam: { partSize?: number; partsDoneByWorkers: number } = { partsDoneByWorkers: 0 };

/** `usual` is the bytes or rows that take a thread some tens of milliseconds. */
export function partSize(usual: number): number {
  return testSeam.partSize ?? usual;
}

/** Whether so many parts would be given to more than one thread, on a machine that has them. */
export function worthThreads(parts: number): boolean {
  return parts >= 2 * PARTS_PER_THREAD;
}

/** How many threads, with this one, are worth using for so many parts. */
export function threadsForParts(parts: number): number {
  const allowed =
    chosenThreads() ?? Math.min(usableCores(), MAX_DEFAULT_THREADS, systemBytes() / MEMORY_PER_THREAD);
  return Math.max(1, Math.floor(Math.min(allowed, parts / PARTS_PER_THREAD)));
}

/** Not a key of params.yaml: it belongs to the machine, and DVC would run the stage again when it changed. */
export function chosenThreads(): number | undefined {
  const text = process.env.STAGERUN_THREADS?.trim();
  if (!text) return undefined;
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw configurationError(`STAGERUN_THREADS must be a whole number from 1 to 999, but is "${text}"`, {
    hint: 'unset it to use every core',
  });
}

let knownCores: number | undefined;

export function usableCores(): number {
  knownCores ??= Math.min(availableParallelism(), cpuQuota());
  return knownCores;
}

/** The cores that Linux's control groups allow, as `docker run --cpus` sets. Node 20 does not look. */
export function cpuQuota(read = textIfAny): number {
  const root = '/sys/fs/cgroup';
  const limits = [`${read(`${root}/cpu/cpu.cfs_quota_us`)} ${read(`${root}/cpu/cpu.cfs_period_us`)}`];
  const group = /^0::(\/.*)$/m.exec(read('/proc/self/cgroup'))?.[1] ?? '/';
  for (let folder = group; ; folder = posix.dirname(folder)) {
    limits.push(read(posix.join(root, folder, 'cpu.max')));
    if (folder === '/') break;
  }
  const cores = limits.map((limit) => {
    const [, quota, period] = /^(\d+)\s+(\d+)/.exec(limit) ?? [];
    return Math.ceil(Number(quota) / Number(period)) || Infinity;
  });
  return Math.min(...cores);
}

function textIfAny(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
