// An `import_from`, in either language.
import { basename, dirname, extname, resolve } from 'node:path';
import { nameIn, slashed } from '../config/paths.js';
import { configurationError, type StagerunError } from '../errors.js';
import { nearest } from '../messages.js';
import { namesIn } from '../yaml/similar-file.js';
import { EXTENSIONS, isPath } from './javascript/resolve.js';

export interface Parts {
  readonly reference: string;
  readonly module: string;
  /** The module with a slash for each dot, unless it is a path already. */
  readonly path: string;
  readonly exportName: string;
}

const ANY_EXTENSION = [...EXTENSIONS, '.py'];
const FORMS = 'write demo.duplicate for "duplicate" in demo.py or demo.ts, or ./lib/checks.ts#name';

export function partsOf(reference: string): Parts {
  const isDotted = !reference.includes('#');
  const cut = reference.lastIndexOf(isDotted ? '.' : '#');
  const exportName = reference.slice(cut + 1);
  const namesFile = isDotted && ANY_EXTENSION.includes(`.${exportName}`);
  if (cut <= 0 || namesFile || !/^[^\s/\\]+$/.test(exportName)) {
    throw configurationError(`"${reference}" does not name both a module and an export`, {
      mention: reference,
      hint: namesFile ? `add the export's name: ${reference}#name` : FORMS,
    });
  }
  const module = slashed(reference.slice(0, cut));
  const path = isDotted && !/[@/]/.test(module) ? module.replaceAll('.', '/') : module;
  return { reference, module, path, exportName };
}

/** Where a local module may be, with or without its extension. */
export function candidatesFor({ module, path }: Parts, folder: string): string[] {
  return (isPath(module) ? [''] : ['', 'src']).map((root) => resolve(folder, root, path));
}

export function missingModule(parts: Parts, folder: string): StagerunError {
  const { reference, module } = parts;
  const stems = candidatesFor(parts, folder).map((candidate) =>
    candidate.replace(/\.(?:py|[cm]?[jt]s)$/, ''),
  );
  const [match] = stems.flatMap((stem) => {
    const similar = nearest(basename(stem), modulesIn(dirname(stem)));
    const at = reference.lastIndexOf(basename(stem), module.length - basename(stem).length);
    return similar === undefined
      ? []
      : [reference.slice(0, at) + similar + reference.slice(at + basename(stem).length)];
  });
  const shown = nameIn(folder, stems[0] ?? '');
  const create = isPath(module)
    ? `create ${shown}${extname(module) || '.ts'}`
    : `create ${shown}.py or ${shown}.ts, here or in src/, or install a package of that name with pip or npm`;
  return configurationError(`cannot find the module "${module}"`, {
    mention: reference,
    hint: match && match !== reference ? `did you mean "${match}"?` : create,
  });
}

function modulesIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => ANY_EXTENSION.includes(extname(name)))
    .map((name) => basename(name, extname(name)))
    .sort();
}
