// The two promises: what was written against a release, or stored by it, works with today's code.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { globSync } from 'tinyglobby';
import { beforeAll, describe, expect, test } from 'vitest';
import { ensureRelease, RELEASES } from '../../scripts/releases.js';
import { cliPath } from '../support/cli.js';
import { folderWith, textIn } from '../support/folder.js';

const env = { ...process.env, PSEUDONYM_KEY: 'for the examples' };
const run = (cli, cwd, ...args) =>
  execFileSync(process.execPath, [cli, ...args], { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function dataFilesIn(folder) {
  const names = globSync('out/**/*.csv', { cwd: folder });
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
}

describe.each(RELEASES)('release %s', (commit) => {
  let release = '';
  let oldCli = '';
  beforeAll(() => {
    release = ensureRelease(commit);
    oldCli = join(release, 'dist/cli.cjs');
  });

  function examples() {
    const folder = folderWith();
    cpSync(join(release, 'examples'), folder, { recursive: true });
    return folder;
  }

  function examplesRunBy(cli, ...args) {
    const folder = examples();
    run(cli, folder, 'run', '--all', ...args);
    return folder;
  }

  test.each(['arquero', 'duckdb'])('its examples give the same data and metrics on %s', (engine) => {
    const [before, after] = [oldCli, cliPath].map((cli) => examplesRunBy(cli, '--engine', engine));
    expect(Object.keys(dataFilesIn(before))).toContain('out/nhs/admissions.csv');
    expect(dataFilesIn(after)).toEqual(dataFilesIn(before));
    const metricsIn = (folder) => JSON.parse(textIn(folder, 'out/nhs/metrics.json'));
    expect(metricsIn(after)).toMatchObject(metricsIn(before));
  });

  test('its dvc.yaml is not out of date, and an update keeps it', () => {
    const folder = examples();
    const entries = textIn(folder, 'dvc.yaml');
    const checkedBy = (cli) => JSON.parse(run(cli, folder, 'check', '--strict', '--json'));
    expect(checkedBy(cliPath)).toMatchObject(checkedBy(oldCli));
    run(cliPath, folder, 'update-all', '-y');
    // The one migration: no shell sees an item any more.
    expect(textIn(folder, 'dvc.yaml')).toBe(entries.replace('--item "${item}"', '--dvc-item'));
  });

  test('its saved fit is applied', () => {
    const folder = examplesRunBy(oldCli);
    const scaled = textIn(folder, 'out/scaled/test.csv');
    // With no training rows, the fit cannot be made again.
    for (const name of ['out/scaled/test.csv', 'out/joined/train.csv']) rmSync(join(folder, name));
    run(cliPath, folder, 'run', 'apply_scaler');
    expect(textIn(folder, 'out/scaled/test.csv')).toBe(scaled);
  });

  test('its exports, commands and flags are still there', async () => {
    const exportsOf = async (cli) => Object.keys(await import(pathToFileURL(join(cli, '../index.js')).href));
    expect(await exportsOf(cliPath)).toEqual(expect.arrayContaining(await exportsOf(oldCli)));

    const commands = run(oldCli, '.', '--help').match(/(?<=\nCommands:\n(?:.+\n)* {2})[a-z-]+/g);
    expect(commands).toContain('get-config');
    for (const command of commands) {
      const flagsOf = (cli) => run(cli, '.', command, '--help').match(/(?<=^ {2}(?:-\w, )?)--?[\w-]+/gm);
      expect(flagsOf(cliPath), command).toEqual(expect.arrayContaining(flagsOf(oldCli)));
    }
  });
});
