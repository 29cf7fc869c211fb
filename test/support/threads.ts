import { vi } from 'vitest';
import { testSeam } from '../../src/threads/count.js';

/** Runs `action` with data cut into parts of `partSize` bytes or rows, and tells how many of them workers did. */
export async function withThreads<Result>(threads: number, partSize: number, action: () => Promise<Result>) {
  vi.stubEnv('STAGERUN_THREADS', String(threads));
  Object.assign(testSeam, { partSize, partsDoneByWorkers: 0 });
  try {
    return { result: await action(), partsDoneByWorkers: testSeam.partsDoneByWorkers };
  } finally {
    vi.stubEnv('STAGERUN_THREADS', undefined);
    testSeam.partSize = undefined;
  }
}
