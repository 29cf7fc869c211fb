import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ensureVenv } from '../scripts/venv.js';

export const root = join(import.meta.dirname, '..');
export const workspace = join(import.meta.dirname, '.data');

const peers = ensureVenv('peers', join(root, 'test/interop/requirements.txt'));
export const python = join(peers, 'python');
export const dvc = join(peers, 'dvc');
export const dvcStage = join(peers, 'dvc-stage');
/** It needs other versions of pandas and polars. */
export const datacompyPython = () =>
  join(ensureVenv('datacompy', join(root, 'test/interop/requirements-datacompy.txt')), 'python');
export const stagerun = [process.execPath, join(root, 'dist/cli.cjs')];

// Node reads the file that NODE_EXTRA_CA_CERTS names at every start, which can take a tenth of a second.
// Python with no bytecode compiles pandas at every start, which takes seconds.
const UNFAIR = ['NODE_EXTRA_CA_CERTS', 'NODE_OPTIONS', 'PYTHONDONTWRITEBYTECODE'];

export const environment = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !UNFAIR.includes(name))),
  VIRTUAL_ENV: join(peers, '..'),
  PYTHONPATH: '.',
  PYTHONPYCACHEPREFIX: join(workspace, 'bytecode'),
  XDG_CACHE_HOME: join(workspace, 'cache'),
  CI: 'true',
  DVC_NO_ANALYTICS: '1',
};

export function runIn(folder, program, ...args) {
  execFileSync(program, args, { cwd: folder, env: environment, stdio: 'pipe', encoding: 'utf8' });
}
