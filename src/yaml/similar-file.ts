import { readdirSync } from 'node:fs';
import { basename, dirname, posix } from 'node:path';
import { nearest } from '../messages.js';

/** A hint for a file that does not exist, if one beside it is named much alike. `name` is the path as written. */
export function similarFile(path: string, name: string): string | undefined {
  const match = nearest(basename(path), namesIn(dirname(path)));
  return match && `did you mean "${posix.join(posix.dirname(name), match)}"?`;
}

/** None, for a folder that cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
