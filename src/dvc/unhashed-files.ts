// What DVC leaves out when it hashes a folder.
import { existsSync, lstatSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { nameIn } from '../config/paths.js';
import { escapePattern } from '../yaml/escape-pattern.js';
import { readTextFile } from '../yaml/text-file.js';
import type { StageFiles } from './stage-files.js';

/** A line of a `.dvcignore`. */
interface Rule {
  /** The folder of that file. */
  readonly base: string;
  readonly pattern: RegExp;
  readonly hides: boolean;
}

/** Why a dependency on `folder` would not cover the files that the stage's globs match in it. Nothing, if it would. */
export function whyUnhashed({ stage, inputs }: StageFiles, folder: string): string | undefined {
  const top = resolve(stage.folder, folder);
  const shown = (path: string) => nameIn(stage.folder, path);
  const files = inputs.flatMap(({ path, glob }) =>
    glob?.folder === folder ? resolve(stage.folder, path) : [],
  );
  const between = new Set(files.flatMap((file) => foldersAbove(file, (each) => each === top)));
  for (const each of between) {
    if (existsSync(join(each, '.dvcignore')))
      return `it cannot hash a folder with ${shown(each)}/.dvcignore in it`;
    if (each === top) continue;
    if (lstatSync(each, { throwIfNoEntry: false })?.isSymbolicLink())
      return `it does not follow the link ${shown(each)}`;
    if (isDvcRoot(each)) return `${shown(each)} is another DVC project`;
  }
  const above = foldersAbove(top, isDvcRoot).reverse();
  const rules = above.flatMap(rulesIn);
  if (rules.length === 0) return undefined;
  const hidden =
    [...above, ...between].find((each) => isHidden(rules, each, '/')) ??
    files.find((file) => isHidden(rules, file, ''));
  return hidden && `.dvcignore hides ${shown(hidden)}`;
}

export function isDvcRoot(folder: string): boolean {
  return existsSync(join(folder, '.dvc'));
}

/** From the nearest, up to the first that `isLast` or to the root of the disk. */
export function foldersAbove(path: string, isLast: (folder: string) => boolean): string[] {
  const folder = dirname(path);
  return isLast(folder) || folder === dirname(folder) ? [folder] : [folder, ...foldersAbove(folder, isLast)];
}

function isHidden(rules: readonly Rule[], path: string, end: '/' | ''): boolean {
  const fits = ({ base, pattern }: Rule) =>
    path.length > base.length && pattern.test(nameIn(base, path) + end);
  // Unlike Git, DVC does not always let a `!` bring a folder back.
  return rules.findLast((rule) => (rule.hides || end === '') && fits(rule))?.hides ?? false;
}

function rulesIn(base: string): Rule[] {
  const path = join(base, '.dvcignore');
  const lines = existsSync(path) ? readTextFile(path, path).text.split('\n') : [];
  return lines
    .map((line) => line.trim())
    .filter((line) => /^[^#]/.test(line))
    .map((line) => ({ base, hides: !line.startsWith('!'), pattern: patternOf(line.replace(/^!/, '')) }));
}

const wildcards = new Map([
  ['**/', '(?:.+/)?'],
  ['/**', '/.+'],
  ['*', '[^/]*'],
  ['?', '[^/]'],
]);

/** Git's syntax, for a path that ends in `/` if it is a folder. */
function patternOf(line: string): RegExp {
  const source = line
    .replace(/^\/|\/$/g, '')
    .replace(/(?<![^/])\*\*\/|\/\*\*$|\[[!^]?[^\]\\]+\]|\\?./g, (token) => {
      if (/^\[.+\]$/.test(token)) return token.replace(/^\[!/, '[^');
      return wildcards.get(token) ?? escapePattern(token.slice(-1));
    });
  return new RegExp(`${/\/./.test(line) ? '^' : '(?:^|/)'}${source}${line.endsWith('/') ? '/' : '/?'}$`);
}
