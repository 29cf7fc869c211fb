// From a module's dotted name to its files, as Python's import finds them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isFile } from '../javascript/resolve.js';

export interface FoundModule {
  /** The folder of the search path that holds it. */
  readonly root: string;
  /** Undefined for a folder with no `__init__.py`. */
  readonly file: string | undefined;
  /** All that importing it runs: the `__init__.py` of each package above it, and then its own file. */
  readonly files: readonly string[];
}

export function searchPathOf(folder: string): string[] {
  return [folder, join(folder, 'src')];
}

/** Whether a file is part of Python or of a package that was installed in it, even in a `.venv` in the project. */
export function isInstalled(file: string): boolean {
  return /[\\/](?:site-packages|dist-packages|lib[\\/]python\d[\d.]*)[\\/]/.test(file);
}

export function findModule(names: readonly string[], roots: readonly string[]): FoundModule | undefined {
  let places = roots.map((root) => ({ root, path: root }));
  const files: string[] = [];
  let found: FoundModule | undefined;
  for (const name of names) {
    const candidates = places.map(({ root, path }) => ({ root, path: join(path, name) }));
    // A package or a file anywhere on the path comes before a mere folder, which may be one of data.
    const regular = candidates
      .flatMap((place) =>
        [join(place.path, '__init__.py'), `${place.path}.py`].map((file) => ({ ...place, file })),
      )
      .find(({ file }) => isFile(file));
    places = regular ? [regular] : candidates.filter(({ path }) => existsSync(path) && !isFile(path));
    if (!places[0]) return undefined;
    if (regular) files.push(regular.file);
    found = { root: places[0].root, file: regular?.file, files };
    if (regular?.file === `${regular?.path}.py`) places = [];
  }
  return found;
}
