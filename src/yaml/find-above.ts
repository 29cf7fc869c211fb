import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The path of `name` in this folder, or in the nearest above it that has one. */
export function findAbove(folder: string, name: string): string | undefined {
  const path = join(folder, name);
  if (existsSync(path)) return path;
  return folder === dirname(folder) ? undefined : findAbove(dirname(folder), name);
}
