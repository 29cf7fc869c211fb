// Windows and macOS ignore letter case, and so may a share, or a Windows disk under WSL. So each folder is asked.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { namesIn } from '../yaml/similar-file.js';

/** The same for two names that some file system takes for one. */
export function foldCase(name: string): string {
  return name.toLowerCase().normalize();
}

/** Makes `pathKey`. `probe` tells whether a folder ignores case. If it cannot, the folder is like the one above. */
export function pathKeysBy(probe: (folder: string) => boolean | undefined): (path: string) => string {
  const ignoresCase: (folder: string) => boolean = remembered(
    (folder) =>
      probe(folder) ??
      (folder === dirname(folder) ? process.platform === 'win32' : ignoresCase(dirname(folder))),
  );
  const keyOf: (path: string) => string = remembered((path) => {
    const folder = dirname(path);
    if (folder === path) return path.toLowerCase();
    // macOS also takes the two encodings of "é" for one.
    const name = process.platform === 'darwin' ? basename(path).normalize() : basename(path);
    const lower = name.toLowerCase();
    return join(keyOf(folder), lower === name || ignoresCase(folder) ? lower : name);
  });
  return keyOf;
}

/** The same for two absolute paths that this machine takes for one. It does not follow links. */
export const pathKey = pathKeysBy((folder) => {
  const names = new Set(namesIn(folder));
  for (const name of names) {
    const other = name.replace(/[a-z]/i, (letter) =>
      letter < 'a' ? letter.toLowerCase() : letter.toUpperCase(),
    );
    if (other !== name && existsSync(join(folder, name)))
      return !names.has(other) && existsSync(join(folder, other));
  }
  return undefined;
});

function remembered<Value>(compute: (path: string) => Value): (path: string) => Value {
  const known = new Map<string, Value>();
  return (path) => {
    const value = known.get(path) ?? compute(path);
    known.set(path, value);
    return value;
  };
}
