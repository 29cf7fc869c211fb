// From an `import_from` to a Python module and the local files that it imports. Nothing of the user's is run.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { isWithin, nameIn } from '../../config/paths.js';
import { attempt, configurationError } from '../../errors.js';
import type { Frame } from '../../frame/frame.js';
import { suggest } from '../../messages.js';
import { PythonObject } from '../../steps/schema/python-object.js';
import { checkOptions } from '../../yaml/check-options.js';
import type { Mapping } from '../../yaml/mapping.js';
import { list, text } from '../../yaml/option.js';
import { isFile, isPath } from '../javascript/resolve.js';
import type { Parts } from '../reference.js';
import { encodeKeywords } from './options.js';
import type { Python } from './python.js';
import { findModule, isInstalled, searchPathOf } from './search-path.js';
import { outlineOf } from './source.js';

/** What an `import_from` names in Python. It is imported when it is first used. */
export class PythonExport extends PythonObject {
  constructor(
    readonly python: Python,
    /** For `export_of` in worker.py. */
    readonly reference: { readonly module: string; readonly name: string; readonly root?: string },
    /** Absolute paths: the module's file, then the local files that it imports. None for an installed module. */
    readonly files: readonly string[],
  ) {
    super();
  }

  async runAsSchema(name: string, frame: Frame, options: Mapping, written: readonly string[]) {
    const { runSchema } = await import('./schema.js');
    return runSchema(this.python, name, frame, {
      function: this.reference,
      options: encodeKeywords(options),
      written,
    });
  }

  async textColumns(name: string) {
    const request = {
      kind: 'text_columns',
      function: this.reference,
      options: encodeKeywords({}),
      written: [],
    };
    return checkOptions(list(text), (await this.python.request(name, request)).body.names);
  }
}

/** This runs none of the module. The working folder is left out: a folder of data in it would pass for a package. */
const WHERE_IS = `import sys
sys.path[:] = filter(None, sys.path)
import importlib.util, json
spec = importlib.util.find_spec(sys.argv[1])
print(); print(json.dumps(spec and list(spec.submodule_search_locations or [spec.origin or ""])))`;

/** Undefined if there is no such module. Throws if a local one lacks the name. */
export function findPythonExport(parts: Parts, python: Python): PythonExport | undefined {
  const { folder } = python;
  const searchPath = searchPathOf(folder);
  const local = (names: readonly string[], roots: readonly string[]): PythonExport | undefined => {
    const { root, file, files = [] } = findModule(names, roots) ?? {};
    if (!root || !file) return undefined;
    requireName(parts, file, folder);
    const imported = withImports(
      [file, ...files],
      [...new Set([...searchPath, ...roots.filter((each) => isWithin(each, folder))])],
    );
    return new PythonExport(python, { module: names.join('.'), name: parts.exportName, root }, imported);
  };

  if (isPath(parts.module) || /[\\/]|\.py$/.test(parts.module)) {
    const stems = (isPath(parts.module) ? [folder] : searchPath).map((root) =>
      resolve(root, parts.module.replace(/(?:[\\/]__init__)?\.py$/, '')),
    );
    const stem = stems.find((each) => isFile(`${each}.py`) || isFile(join(each, '__init__.py')));
    if (stem === undefined) return undefined;
    const root = rootOf(stem, searchPath);
    return local(relative(root, stem).split(sep), [root]);
  }
  const names = parts.module.split('.');
  const own = local(names, searchPath);
  if (own || findModule(names.slice(0, 1), searchPath)?.file) return own;
  const places = placesOf(names[0] ?? '', python);
  if (!places) return undefined;
  // A package of the project that was installed with `pip install -e`, or that PYTHONPATH leads to.
  const roots = places
    .filter((place) => place !== '' && isWithin(resolve(place), folder) && !isInstalled(place))
    .map((place) => dirname(place));
  return roots.length > 0
    ? local(names, roots)
    : new PythonExport(python, { module: parts.module, name: parts.exportName }, []);
}

/** The folder that a file's dotted name starts from, so that its relative imports work. */
function rootOf(stem: string, searchPath: readonly string[]): string {
  const inPath = searchPath.findLast(
    (root) => isWithin(dirname(stem), root) && !relative(root, stem).includes('.'),
  );
  let root = inPath ?? dirname(stem);
  while (!inPath && isFile(join(root, '__init__.py')) && root !== dirname(root)) root = dirname(root);
  return root;
}

/** Where the interpreter would import a module from. Undefined if it cannot, or if there is no interpreter. */
function placesOf(name: string, python: Python): string[] | undefined {
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name)) return undefined;
  const interpreter =
    python.setting !== undefined ? python.interpreter : attempt([], () => python.interpreter);
  if (!interpreter) return undefined;
  const { status, stdout } = spawnSync(interpreter, ['-c', WHERE_IS, name], {
    cwd: python.folder,
    encoding: 'utf8',
    windowsHide: true,
  });
  return status === 0 ? (JSON.parse(stdout.trim().split('\n').at(-1) ?? '') ?? undefined) : undefined;
}

function requireName({ reference, exportName }: Parts, file: string, folder: string): void {
  const { names, functions } = outlineOf(readFileSync(file, 'utf8'));
  if (!names || names.has(exportName)) return;
  throw configurationError(`${nameIn(folder, file)} does not define "${exportName}"`, {
    mention: reference,
    hint:
      functions.length > 0
        ? suggest(exportName, functions, 'functions')
        : `write "def ${exportName}(data, **options)"`,
  });
}

function withImports(first: readonly string[], roots: readonly string[]): string[] {
  const files = new Set(first);
  for (const file of files) {
    for (const { level, names } of outlineOf(readFileSync(file, 'utf8')).imports) {
      const start = resolve(file, ...Array(level).fill('..'));
      const found =
        level === 0 ? findModule(names, roots) : findModule([basename(start), ...names], [dirname(start)]);
      for (const imported of found?.files ?? []) files.add(imported);
    }
  }
  return [...files];
}
