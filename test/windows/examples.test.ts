import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { folderWith, textIn } from '../support/folder.js';
import { windowsProject } from './wine.js';

const env = { PSEUDONYM_KEY: 'for the examples' };

function copyExamples(folder) {
  cpSync('examples', folder, { recursive: true, filter: (path) => !/\/(out|\.dvc|dvc\.lock)$/.test(path) });
  return folder;
}

/** Every file and folder, so that one left behind shows too. */
function bytesIn(folder) {
  const bytesOf = (path) => (statSync(path).isFile() ? readFileSync(path, 'latin1') : 'a folder');
  return Object.fromEntries(
    readdirSync(folder, { recursive: true }).map((name) => [name, bytesOf(join(folder, name))]),
  );
}

function onLinux(engine) {
  const folder = copyExamples(folderWith());
  expect(stagerun(folder, ['run', '--all', '--engine', engine], { env }).status).toBe(0);
  return folder;
}

test.each(['arquero', 'duckdb'])("the examples give Linux's bytes twice over, on %s", (engine) => {
  const expected = bytesIn(onLinux(engine));
  const project = windowsProject();
  copyExamples(project.folder);
  for (const TZ of ['Europe/London', 'Pacific/Auckland']) {
    project.run(`stagerun run --all --engine ${engine}`, { env: { ...env, TZ } });
    expect(bytesIn(project.folder)).toEqual(expected);
  }
});

test("their dvc.yaml is Linux's", () => {
  const project = windowsProject();
  rmSync(join(copyExamples(project.folder), 'dvc.yaml'));
  project.run('stagerun update-all -y');
  expect(project.text('dvc.yaml')).toBe(textIn('examples', 'dvc.yaml'));
});

test('a checkout with the line ends of Windows gives the same outputs, and needs no update', () => {
  const project = windowsProject();
  copyExamples(project.folder);
  for (const name of project.files().filter((each) => /\.(yaml|ts|csv)$/.test(each)))
    writeFileSync(join(project.folder, name), project.text(name).replace(/\r?\n/g, '\r\n'));
  const entries = project.text('dvc.yaml');
  project.run('stagerun update-all -y');
  project.run('stagerun run --all', { env });
  expect(project.text('dvc.yaml')).toBe(entries);
  expect(bytesIn(join(project.folder, 'out'))).toEqual(bytesIn(join(onLinux('arquero'), 'out')));
});
