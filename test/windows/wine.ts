import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { folderWith, textIn, writeFiles } from '../support/folder.js';
import { windowsPath } from './set-up.js';

/**
 * Gives a line to cmd.exe, with `stagerun`, `node`, `python` and `dvc` on its PATH.
 * The files in `held` are open in another program meanwhile, as if in Excel.
 */
export function cmd(folder: string, line: string, { env = {}, held = [] } = {}) {
  const exchange = join(folderWith({ 'cmd.json': JSON.stringify({ line, held }) }), 'cmd.json');
  const launcher = join(import.meta.dirname, 'launch.cjs');
  const { status, error } = spawnSync('wine', ['node.exe', ...[launcher, exchange].map(windowsPath)], {
    cwd: folder,
    env: { ...inject('wine').env, ...env },
    stdio: 'ignore',
    timeout: 300_000,
  });
  if (status !== 0) throw new Error(`Wine could not run ${line}`, { cause: error });
  return JSON.parse(readFileSync(exchange, 'utf8'));
}

/** A folder with a space and an accent in its name. A file's content may be an object, which is saved as JSON. */
export function windowsProject(files = {}) {
  const folder = join(folderWith(), 'Données du site');
  mkdirSync(folder);
  function write(more) {
    for (const [name, content] of Object.entries(more))
      writeFiles(folder, {
        [name]: content.constructor === Object ? JSON.stringify(content, null, 2) : content,
      });
  }
  write(files);
  const attempt = (line: string, options = {}) => cmd(folder, line, options);
  /** The line must succeed. Give one command at a time: Wine's cmd.exe gets `&&` wrong after a batch file. */
  function run(line: string, options = {}) {
    const result = attempt(line, options);
    if (result.status !== 0)
      throw new Error(`${line} gave ${result.status}:\n${result.stdout}${result.stderr}`);
    return result;
  }
  return {
    folder,
    attempt,
    run,
    write,
    text: (name: string) => textIn(folder, name),
    has: (name: string) => existsSync(join(folder, name)),
    files: (under = '.') => readdirSync(join(folder, under), { recursive: true }).sort(),
  };
}
