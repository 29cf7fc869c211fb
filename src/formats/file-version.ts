import { existsSync, statSync } from 'node:fs';
import { runError, type StagerunError } from '../errors.js';

export function fileSize(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.size;
}

/** Changes when a file is replaced or written to, even if it keeps its size and is given its old date. */
export function fileVersion(path: string): string {
  if (!existsSync(path)) return 'missing';
  const status = statSync(path, { bigint: true });
  // A pipe is written to while it is read.
  return status.isFile() ? [status.ino, status.size, status.mtimeNs, status.ctimeNs].join() : 'no file';
}

export function changedInput(name: string): StagerunError {
  return runError(`input "${name}" changed while it was being read`, {
    hint: 'run again when nothing else is writing to it',
  });
}
