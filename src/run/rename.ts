import { renameSync } from 'node:fs';
import { codeOf } from '../errors.js';

/** About two and a half seconds in all. */
const WAITS_IN_MILLIS = [20, 40, 80, 160, 320, 640, 1280];

/** Windows renames no file that another program has open, and a virus scanner opens each new one for a moment. */
export function renameWithRetries(from: string, to: string): void {
  for (const wait of [...WAITS_IN_MILLIS, undefined]) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!isHeldOpen(error)) throw error;
      if (wait === undefined)
        throw Object.assign(new Error('held open', { cause: error }), { code: 'EBUSY' });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
}

/** Windows gives EPERM for a folder with an open file in it. */
function isHeldOpen(error: unknown): boolean {
  return codeOf(error) === 'EBUSY' || (process.platform === 'win32' && codeOf(error) === 'EPERM');
}
