import { execFileSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { ensureVenv } from '../../scripts/venv.js';

export function peersFolder() {
  return ensureVenv('peers', join(import.meta.dirname, 'requirements.txt'));
}

/** An environment in which `python`, `dvc` and `dvc-stage` are the pinned ones. `CI` stops DVC's update check. */
export function peerEnvironment(bin = peersFolder()) {
  return { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}`, CI: 'true', DVC_NO_ANALYTICS: '1' };
}

/** Runs Python source with `given` bound to a JSON value, and parses the JSON that it prints. */
export function python(source: string, given: unknown = null, { cwd = '.', bin = peersFolder() } = {}) {
  const printed = execFileSync(
    'python',
    ['-c', `import json, sys\ngiven = json.load(sys.stdin)\n${source}`],
    {
      cwd,
      env: peerEnvironment(bin),
      input: JSON.stringify(given),
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    },
  );
  return printed.trim() === '' ? undefined : JSON.parse(printed);
}
