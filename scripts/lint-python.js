// Runs ruff and mypy on the Python that ships in the package. With --write, ruff formats it.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ensureVenv } from './venv.js';

const bin = ensureVenv('lint', join(import.meta.dirname, 'requirements-lint.txt'));
const style = ['--no-cache', '--line-length=110', '--target-version=py39'];
const commands = [
  ['ruff', 'format', ...style, ...(process.argv.includes('--write') ? [] : ['--check'])],
  ['ruff', 'check', ...style, '--select=E,F,W,I,B,UP,SIM,RUF'],
  // Its tables are `Any`: pyarrow has no complete types, and the file must suit every pandas from 2.0.
  ['mypy', '--strict', '--ignore-missing-imports', `--cache-dir=${join(bin, '../cache')}`],
];

for (const [program, ...args] of commands) {
  const { status, error } = spawnSync(join(bin, program), [...args, 'src/modules/python'], {
    stdio: 'inherit',
  });
  if (error) throw error;
  if (status !== 0) process.exitCode = 1;
}
