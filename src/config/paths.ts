import { existsSync } from 'node:fs';
import { isAbsolute, posix, relative, resolve } from 'node:path';

export const MAGIC = /[*?[{]/;

export function normalise(path: string): string {
  return posix.normalize(path);
}

export function nameIn(folder: string, path: string): string {
  return relative(folder, path).replaceAll('\\', '/');
}

/** One spelling for a path or a glob, however it was written. */
export function canonical(folder: string, path: string): string {
  return nameIn(folder, resolve(folder, path));
}

/** The deepest folder that holds every match. */
export function globFolder(glob: string): string {
  return posix.dirname(glob.replace(/[*?[{].*/s, 'x'));
}

/** A file's path from where a glob starts, which may be the root or a folder above, so that the two can be matched. */
export function relativeToGlob(glob: string, folder: string, path: string): string {
  const base = globFolder(glob);
  return posix.join(base, nameIn(resolve(folder, base), resolve(folder, path)));
}

/** The hint for a path that only a shell or a network client would understand. */
export function hintIfNotLocal(path: string): string | undefined {
  if (path.startsWith('~/')) return '"~" is not expanded: write the path in full, or from the params file';
  if (!/^[a-z][a-z\d+]+:\//i.test(path)) return undefined;
  return 'stagerun reads and writes only local files: fetch with "dvc import-url", and send with "dvc push"';
}

/** A file may have brackets in its own name. */
export function isGlob(folder: string, path: string): boolean {
  return MAGIC.test(path) && !existsSync(resolve(folder, path));
}

/** Only `*`, `?`, `[…]` and `{…}` are special, so that `data (new)/*.csv` means what it says. */
function escaped(glob: string): string {
  return glob.replace(/[()|+@^$]|(?<!\[)!/g, '\\$&');
}

export async function globMatcher(glob: string): Promise<(name: string) => boolean> {
  const { default: picomatch } = await import('picomatch');
  const matches = picomatch(escaped(glob), { posix: true });
  return (name) => matches(name);
}

/** The files that match, and those that DVC tracks but has not pulled: leaving them out would lose rows unseen. */
export async function filesMatching(folder: string, glob: string): Promise<string[]> {
  const { globSync } = await import('tinyglobby');
  const found = globSync([escaped(glob), `${escaped(glob)}.dvc`], {
    cwd: folder,
    absolute: isAbsolute(glob),
    expandDirectories: false,
  });
  // Excel keeps a lock file, ~$NAME, beside a workbook that is open.
  return found
    .map((name) => name.replace(/\.dvc$/, ''))
    .filter((name) => !posix.basename(name).startsWith('~$'));
}

/** Whether `path` is the file or folder `outer`, or lies inside it. Both are absolute. */
export function isWithin(path: string, outer: string): boolean {
  return path === outer || path.startsWith(`${outer}/`) || path.startsWith(`${outer}\\`);
}

/** Whether two absolute paths are the same, or one lies inside the other. */
export function areNested(a: string, b: string): boolean {
  return isWithin(a, b) || isWithin(b, a);
}
