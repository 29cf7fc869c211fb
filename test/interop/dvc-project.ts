import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { cliPath } from '../support/cli.js';
import { folderWith, textIn, writeFiles } from '../support/folder.js';
import { peerEnvironment } from './peers.js';

/** Makes a folder a Git and DVC repository in which `stagerun` is the built command. */
export function dvcProject(folder: string) {
  const bin = folderWith({ stagerun: `#!/bin/sh\nexec "${process.execPath}" "${cliPath}" "$@"\n` });
  chmodSync(join(bin, 'stagerun'), 0o755);
  const peers = peerEnvironment();
  const env = {
    ...peers,
    PATH: `${bin}${delimiter}${peers.PATH}`,
    PYTHONPATH: '.',
    PSEUDONYM_KEY: 'for the examples',
    DVC_SITE_CACHE_DIR: join(bin, 'cache'),
  };

  function attempt(command: string, ...args: string[]) {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, env, encoding: 'utf8' });
    return { status, output: stdout + stderr };
  }

  function run(command: string, ...args: string[]) {
    const { status, output } = attempt(command, ...args);
    if (status !== 0) throw new Error(`${command} ${args.join(' ')} gave ${status}:\n${output}`);
    return output;
  }

  run('git', 'init', '-q');
  run('git', 'config', 'user.name', 'test');
  run('git', 'config', 'user.email', 'test@example.com');
  run('dvc', 'init', '-q');
  const read = (name: string) => textIn(folder, name);
  return {
    attempt,
    run,
    read,
    has: (name: string) => existsSync(join(folder, name)),
    write: (files: Record<string, string>) => writeFiles(folder, files),
    edit(name: string, from: string, to: string) {
      if (!read(name).includes(from)) throw new Error(`${name} does not hold ${from}`);
      writeFiles(folder, { [name]: read(name).replace(from, () => to) });
    },
    commit() {
      run('git', 'add', '-A');
      run('git', 'commit', '-qm', 'Save');
    },
    /** The stages that ran, sorted. */
    repro: () =>
      [...run('dvc', 'repro').matchAll(/^Running stage '(.*)':$/gm)].map(([, name]) => name).sort(),
  };
}
