// Which Python to run.
import { lstatSync } from 'node:fs';
import { posix, win32 } from 'node:path';
import { configurationError } from '../../errors.js';

export const HOW_TO_GET_PYTHON =
  'install Python 3.9 or later and run "python -m pip install pandas pyarrow", or name one in params.yaml: "stagerun: {python: PATH}"';

interface Machine {
  readonly platform: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  isProgram(path: string): boolean;
}

const thisMachine: Machine = {
  platform: process.platform,
  env: process.env,
  isProgram(path) {
    // Links are not followed: Windows refuses that for a Python from its Store.
    try {
      return !lstatSync(path).isDirectory();
    } catch {
      return false;
    }
  },
};

/** The one that `setting` names, else the active environment's, else the first on PATH. Throws if there is none. */
export function findInterpreter(setting: string | undefined, folder: string, machine = thisMachine): string {
  const { env, isProgram } = machine;
  const isWindows = machine.platform === 'win32';
  const { join, resolve, delimiter } = isWindows ? win32 : posix;
  const program = (path: string): string => (isWindows && !/\.exe$/i.test(path) ? `${path}.exe` : path);
  // conda puts python.exe at the top of an environment.
  const inEnvironment = (root: string): string[] =>
    (isWindows ? ['Scripts/python', 'python'] : ['bin/python']).map((name) => program(join(root, name)));
  const onPath = (...names: string[]): string[] =>
    (env.PATH ?? '')
      .split(delimiter)
      .filter(Boolean)
      .flatMap((entry) => names.map((name) => program(resolve(entry.replaceAll('"', ''), name))));

  if (setting !== undefined) {
    const path = resolve(folder, setting);
    const found = [
      ...inEnvironment(path),
      program(path),
      ...(/[\\/]/.test(setting) ? [] : onPath(setting)),
    ].find(isProgram);
    if (found) return found;
    throw configurationError(`"stagerun.python" names ${setting}, but there is no Python there`, {
      hint: 'give the folder of a virtual environment, such as .venv, or the path of a Python',
    });
  }
  const found = [
    ...(env.VIRTUAL_ENV ? inEnvironment(env.VIRTUAL_ENV) : []),
    ...(isWindows ? [...onPath('python', 'python3'), ...onPath('py')] : onPath('python3', 'python')),
  ].find(isProgram);
  if (found) return found;
  throw configurationError('this stage needs Python, and there is none on PATH', { hint: HOW_TO_GET_PYTHON });
}
