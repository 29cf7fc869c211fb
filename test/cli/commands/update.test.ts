import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { applyChange } from '../../../src/cli/file-change.js';
import { stagerun } from '../../support/cli.js';
import { folderWith, textIn, writeFiles } from '../../support/folder.js';

const files = {
  'a.csv': 'x\n1\n',
  'params.yaml': 'day: 2024-01-31\ns: {load: {path: a.csv}, write: {path: b.csv}}',
};
const stages = { s: { cmd: 'stagerun run s', deps: ['a.csv'], params: ['s'], outs: ['b.csv'] } };

test('get-config keeps its warnings off stdout', () => {
  const { status, stdout, stderr } = stagerun(folderWith(files), ['get-config', 's']);
  expect([status, parse(stdout)]).toEqual([0, { stages }]);
  expect(stderr).toContain('unquoted date');
});

test('with no terminal, an update needs -y', () => {
  const folder = folderWith(files);
  expect(stagerun(folder, ['update-all'], { input: 'y\n' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('-y'),
  });
  expect(readdirSync(folder)).not.toContain('dvc.yaml');
});

test('run stops at an entry that is out of date, and the command that it names fixes it', () => {
  const folder = folderWith({ ...files, 'dvc.yaml': 'stages:\n  s:\n    cmd: dvc-stage run s\n' });
  const stopped = stagerun(folder, ['run', 's']);
  expect(stopped).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\+ deps: a.csv.*stagerun update-stage s/s),
  });
  expect(stagerun(folder, ['update-stage', 's', '-y']).stdout).toContain(
    '-    cmd: dvc-stage run s\n+    cmd: stagerun run s',
  );
  expect(parse(textIn(folder, 'dvc.yaml'))).toEqual({ stages });
  expect(stagerun(folder, ['run', 's']).status).toBe(0);
});

test('a file is replaced through its link, with its permissions, unless it changed meanwhile', async () => {
  const folder = folderWith({ 'real.yaml': 'old' });
  const change = { path: join(folder, 'dvc.yaml'), name: 'dvc.yaml', before: 'old', after: 'new' };
  symlinkSync('real.yaml', change.path);
  chmodSync(change.path, 0o640);
  await applyChange(change);
  expect([
    textIn(folder, 'real.yaml'),
    lstatSync(change.path).isSymbolicLink(),
    statSync(change.path).mode & 0o777,
  ]).toEqual(['new', true, 0o640]);
  writeFiles(folder, { 'real.yaml': 'theirs' });
  await expect(applyChange(change)).rejects.toThrow(/changed by something else/);
  expect(readdirSync(folder).sort()).toEqual(['dvc.yaml', 'real.yaml']);
});
