import { existsSync, statSync } from 'node:fs';
import { isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { pathKey } from './letter-case.js';
import { splitUrl } from './urls.js';

export const MAGIC = /[*?[{]/;
export const LOCAL_ONLY =
  'stagerun reads and writes only local files: fetch with "dvc import-url", and send with "dvc push"';

export function normalise(path: string): string {
  const [start, rest] = splitUrl(path);
  if (start) return start + posix.normalize(`/${rest}`).replace(/(?<=.)\/$/, '');
  // On Windows, //server/share is not /server/share.
  const isShare = process.platform === 'win32' && /^\/\/[^/]/.test(path);
  return (isShare ? '/' : '') + posix.normalize(path);
}

/** With `/` for each backslash, but for a pair that makes a glob's brackets plain, as in `a\[1\]*.csv`. */
export function slashed(path: string): string {
  return path.replace(/\\[[{][^\\/]*\\[\]}]|\\/g, (found) => (found === '\\' ? '/' : found));
}

/** Likewise, but outside Windows a file may have a backslash in its own name. */
export function inputPath(folder: string, path: string): string {
  return sep === '/' && path.includes('\\') && existsSync(resolve(folder, path)) ? path : slashed(path);
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  } catch {
    return false;
  }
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
  const [top, file] = [resolve(folder, base), resolve(folder, path)];
  const depth = top.split(sep).filter(Boolean).length;
  const rest = isWithin(file, top)
    ? file.split(sep).filter(Boolean).slice(depth).join('/')
    : nameIn(top, file);
  // There is no way from one of Windows' drives to another.
  return isAbsolute(rest) ? rest : normalise(`${base.replace(/\/$/, '')}/${rest}`);
}

/** The hint for a path that only a shell or a network client would understand. */
export function hintIfNotLocal(path: string): string | undefined {
  if (path.startsWith('~/')) return '"~" is not expanded: write the path in full, or from the params file';
  return /^[a-z][a-z\d+]+:\//i.test(path) ? LOCAL_ONLY : undefined;
}

/** A file may have brackets in its own name. */
export function isGlob(folder: string, path: string): boolean {
  return MAGIC.test(path) && !existsSync(resolve(folder, path));
}

/** Only `*`, `?`, `[…]` and `{…}` are special, so that `data (new)/*.csv` means what it says. */
function escaped(glob: string): string {
  return glob.replace(/[()|+@^$]|(?<!\[)!/g, '\\$&');
}

export async function globMatcher(
  glob: string,
  { anyCase = false } = {},
): Promise<(name: string) => boolean> {
  const { default: picomatch } = await import('picomatch');
  const matches = picomatch(escaped(glob), { posix: true, nocase: anyCase });
  return (name) => matches(name);
}

/** The files that match, and those that DVC tracks but has not pulled: leaving them out would lose rows unseen. */
export async function filesMatching(
  folder: string,
  glob: string,
  { anyCase = false } = {},
): Promise<string[]> {
  const { globSync } = await import('tinyglobby');
  // tinyglobby finds no way to another drive or to a share, so it starts there.
  const start = isAbsolute(glob) ? globFolder(glob).replace(/\/?$/, '/') : '';
  const pattern = escaped(glob.slice(start.length));
  const found = globSync([pattern, `${pattern}.dvc`], {
    cwd: resolve(folder, start),
    caseSensitiveMatch: !anyCase,
    expandDirectories: false,
  });
  // Excel keeps a lock file, ~$NAME, beside a workbook that is open.
  return found
    .map((name) => start + name.replace(/\.dvc$/, ''))
    .filter((name) => !posix.basename(name).startsWith('~$'));
}

/** Whether two absolute paths are one to the file system. */
export function isSamePath(a: string, b: string): boolean {
  return pathKey(a) === pathKey(b);
}

/** Whether `path` is the file or folder `outer`, or lies inside it. Both are absolute. */
export function isWithin(path: string, outer: string): boolean {
  const [key, top] = [pathKey(path), pathKey(outer)];
  return key === top || key.startsWith(top.endsWith(sep) ? top : top + sep);
}

/** Whether two absolute paths are the same, or one lies inside the other. */
export function areNested(a: string, b: string): boolean {
  return isWithin(a, b) || isWithin(b, a);
}
