import { basename, dirname, extname, join, resolve } from 'node:path';
import { nameIn, slashed } from '../../config/paths.js';
import { configurationError, type StagerunError } from '../../errors.js';
import { nearest } from '../../messages.js';
import { namesIn } from '../../yaml/similar-file.js';
import { EXTENSIONS, fileAt, isFile, isPath, resolveImport } from './resolve.js';

export interface Reference {
  readonly file: string;
  readonly isLocal: boolean;
  readonly exportName: string;
}

const FORMS = 'write demo.duplicate for the export "duplicate" of demo.ts, or ./lib/checks.ts#name';

export function findReference(reference: string, folder: string): Reference {
  const { module, exportName, isDotted } = split(reference);
  const path = isDotted && !/[@/]/.test(module) ? module.replaceAll('.', '/') : module;
  const candidates = (isPath(module) ? [''] : ['', 'src']).map((root) => resolve(folder, root, path));
  const file = candidates.map(fileAt).find((found) => found && /\.(?:[cm]?[jt]s|json)$/.test(found));
  if (file) return { file, isLocal: true, exportName };
  for (const name of isPath(module) ? [] : new Set([module, path])) {
    const target = resolveImport(name, join(folder, 'params.yaml'));
    if ('file' in target) return { file: target.file, isLocal: target.kind === 'local', exportName };
  }
  throw missingModule(reference, module, exportName, candidates, folder);
}

function split(reference: string): { module: string; exportName: string; isDotted: boolean } {
  const isDotted = !reference.includes('#');
  const cut = reference.lastIndexOf(isDotted ? '.' : '#');
  const exportName = reference.slice(cut + 1);
  const namesFile = isDotted && [...EXTENSIONS, '.py'].includes(`.${exportName}`);
  if (cut <= 0 || namesFile || !/^[^\s/\\]+$/.test(exportName)) {
    throw configurationError(`"${reference}" does not name both a module and an export`, {
      mention: reference,
      hint: namesFile ? `add the export's name: ${reference}#name` : FORMS,
    });
  }
  return { module: slashed(reference.slice(0, cut)), exportName, isDotted };
}

function missingModule(
  reference: string,
  module: string,
  exportName: string,
  candidates: readonly string[],
  folder: string,
): StagerunError {
  const shown = (path: string): string => nameIn(folder, path);
  const stems = candidates.map((candidate) => candidate.replace(/\.(?:py|[cm]?[jt]s)$/, ''));
  const python = stems.flatMap((stem) => [`${stem}.py`, join(stem, '__init__.py')]).find(isFile);
  if (python) {
    return configurationError(`${shown(python)} is Python, which stagerun does not run`, {
      mention: reference,
      hint: `write ${shown(python).replace(/(?:\/__init__)?\.py$/, '.ts')} with "export function ${exportName}(table, options)"; for a pandera schema, save it with to_yaml() and name that file in "schema"`,
    });
  }
  const [match] = stems.flatMap((stem) => {
    const similar = nearest(basename(stem), modulesIn(dirname(stem)));
    const at = reference.lastIndexOf(basename(stem), module.length - basename(stem).length);
    return similar === undefined
      ? []
      : [reference.slice(0, at) + similar + reference.slice(at + basename(stem).length)];
  });
  const files = stems.map((stem) => `${shown(stem)}.ts`).join(' or ');
  return configurationError(`cannot find the module "${module}"`, {
    mention: reference,
    hint: match
      ? `did you mean "${match}"?`
      : `create ${files}${isPath(module) ? '' : ', or install a package of that name with npm'}`,
  });
}

function modulesIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => EXTENSIONS.includes(extname(name)))
    .map((name) => basename(name, extname(name)))
    .sort();
}
