import { codeOf, runError } from '../errors.js';

const PERMISSION = [
  'permission was denied',
  "check the folder's permissions, or write somewhere else",
] as const;
const FULL = ['the disk is full', 'free some space and run again; earlier outputs are untouched'] as const;
const IN_THE_WAY = [
  'a file stands where its folder should be',
  'move that file, or write somewhere else',
] as const;

const CAUSES: Readonly<Record<string, readonly [cause: string, hint: string]>> = {
  EACCES: PERMISSION,
  EPERM: PERMISSION,
  ENOSPC: FULL,
  EDQUOT: FULL,
  EEXIST: IN_THE_WAY,
  ENOTDIR: IN_THE_WAY,
  EROFS: ['the disk is read-only', 'write somewhere else'],
  EFBIG: [
    'the file would be larger than this system allows',
    'raise the limit on file size, or write Parquet or .gz',
  ],
  EISDIR: ['it is a folder', 'end the path with a file name'],
  EBUSY: ['another program has it open', 'close it there and run again'],
  ENAMETOOLONG: ['its name is too long', 'choose a shorter path'],
};

/** A system error in the user's terms. Any other error is given back as it is. */
export function writeError(error: unknown, name: string): unknown {
  const code = codeOf(error);
  if (code === undefined || !/^E[A-Z]+$/.test(code)) return error;
  const [cause, hint] = CAUSES[code] ?? [code, 'check the path and the disk'];
  return runError(`cannot write ${name}: ${cause}`, { hint });
}
