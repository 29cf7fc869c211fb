import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The commits that were released, oldest first. */
export const RELEASES = ['dd418cb'];

const root = resolve(import.meta.dirname, '..');

/** Builds a commit of this repository in `.releases/COMMIT`, unless that is done, and returns the folder. */
export function ensureRelease(commit) {
  const folder = join(root, '.releases', commit);
  const stamp = join(folder, 'built');
  if (!existsSync(stamp)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    execFileSync('git', ['archive', '--output', join(folder, 'source.tar'), commit], { cwd: root });
    execSync('tar -xf source.tar && npm ci', { cwd: folder });
    writeFileSync(stamp, '');
  }
  return folder;
}
