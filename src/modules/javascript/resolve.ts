// From what an `import` names to a file.
import { realpathSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { jitiFor } from './compile.js';

export const EXTENSIONS = ['.ts', '.mts', '.js', '.mjs', '.cjs', '.cts'];

/** `own` is a package that we supply. `local` is one of the user's files, which DVC must be told of. */
export type Target =
  | { readonly kind: 'local' | 'package'; readonly file: string }
  | { readonly kind: 'builtin' | 'own' | 'missing' };

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function isPath(specifier: string): boolean {
  return /^\.\.?(?:[\\/]|$)/.test(specifier) || isAbsolute(specifier);
}

/** The file that a path means, with or without its extension, or with `.js` for `.ts`. */
export function fileAt(path: string): string | undefined {
  return [
    path,
    path.replace(/\.([cm]?)js$/, '.$1ts'),
    ...[...EXTENSIONS, '.json'].map((extension) => path + extension),
    ...EXTENSIONS.map((extension) => join(path, `index${extension}`)),
  ].find(isFile);
}

export function resolveImport(specifier: string, importer: string): Target {
  if (specifier === 'arquero' || specifier === 'stagerun') return { kind: 'own' };
  if (isBuiltin(specifier)) return { kind: 'builtin' };
  const path = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
  const file = isPath(path) ? fileAt(resolve(dirname(importer), path)) : packageFile(path, importer);
  if (!file) return { kind: 'missing' };
  return { kind: /[\\/]node_modules[\\/]/.test(file) ? 'package' : 'local', file };
}

/** Links are followed, so a package of the user's own workspace counts as local. */
function packageFile(specifier: string, importer: string): string | undefined {
  const url = jitiFor(importer).esmResolve(specifier, { try: true });
  return url?.startsWith('file:') && isFile(fileURLToPath(url))
    ? realpathSync(fileURLToPath(url))
    : undefined;
}
