// DVC has Git ignore an output only once its stage has passed, and takes that back if a later stage fails.
import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isWithin, nameIn } from '../config/paths.js';
import { foldersAbove } from '../dvc/unhashed-files.js';
import { RealPaths } from '../plan/real-paths.js';
import { writeError } from './write-errors.js';

/** Adds the line that DVC would add, for each absolute path in the repository of `folder` that Git does not ignore. */
export function ignoreInGit(folder: string, paths: readonly string[]): void {
  if (paths.length === 0) return;
  const real = new RealPaths();
  const isRoot = (each: string) => existsSync(join(each, '.git'));
  const root = foldersAbove(join(real.targetOf(folder), '.git'), isRoot).find(isRoot);
  if (root === undefined) return;
  const inside = new Set(paths.map((path) => real.locationOf(path)).filter((path) => isWithin(path, root)));
  const linesByFile = new Map<string, string[]>();
  for (const path of notIgnored(root, [...inside])) {
    const file = join(dirname(path), '.gitignore');
    const lines = linesByFile.get(file) ?? [];
    lines.push(`/${basename(path).replace(/[\\[\]!*#?]| $/g, '\\$&')}`);
    linesByFile.set(file, lines);
  }
  for (const [file, lines] of linesByFile) {
    try {
      addLines(file, lines);
    } catch (error) {
      throw writeError(error, nameIn(real.targetOf(folder), file));
    }
  }
}

/** All of them, if Git is not installed: DVC does without it. */
function notIgnored(root: string, paths: readonly string[]): string[] {
  // Without the "./", Git would read a ":" at the start as an instruction.
  const nameOf = (path: string) => `./${nameIn(root, path)}`;
  const { stdout } = spawnSync('git', ['-C', root, 'check-ignore', '--no-index', '--stdin', '-z'], {
    input: paths.map((path) => `${nameOf(path)}\0`).join(''),
    encoding: 'utf8',
    maxBuffer: Infinity,
    windowsHide: true,
  });
  const ignored = new Set(stdout?.split('\0'));
  return paths.filter((path) => !ignored.has(nameOf(path)));
}

/** It appends, since another stage may be adding its own. */
function addLines(file: string, lines: readonly string[]): void {
  const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
  const present = new Set(text.split(/\r?\n/));
  const missing = lines.filter((line) => !present.has(line));
  if (missing.length === 0) return;
  mkdirSync(dirname(file), { recursive: true });
  appendFileSync(file, `${text === '' || text.endsWith('\n') ? '' : '\n'}${missing.join('\n')}\n`);
}
