import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Makes `.venv/NAME` from a requirements file, unless it is up to date, and returns its `bin` folder. */
export function ensureVenv(name, requirementsFile) {
  const folder = resolve(import.meta.dirname, '../.venv', name);
  const stamp = join(folder, 'requirements.txt');
  const requirements = readFileSync(requirementsFile, 'utf8');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== requirements) {
    execFileSync('python3', ['-m', 'venv', '--clear', folder], { stdio: 'inherit' });
    execFileSync(join(folder, 'bin/pip'), ['install', '--quiet', '-r', requirementsFile], {
      stdio: 'inherit',
    });
    writeFileSync(stamp, requirements);
  }
  return join(folder, 'bin');
}
