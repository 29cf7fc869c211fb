import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { writeFiles } from '../support/folder.js';
import { projectIn, projectWith } from '../support/project.js';

const stage = {
  load: { path: 'visits.csv' },
  validations: [{ id: 'not_null', column: 'age' }],
  report: { html: 'out/r #1!.html', failures: 'out/f.csv', metrics: 'out/m.json' },
};

function repository(files = {}) {
  const project = projectWith({ s: stage }, files);
  const git = (...args) => spawnSync('git', args, { cwd: project.folder, encoding: 'utf8' }).stdout;
  git('init', '-q');
  return {
    ...project,
    update: () => expect(stagerun(project.folder, ['update-all', '-y']).status).toBe(0),
    seenByGit: (under = 'out') =>
      git('ls-files', '-oz', '--exclude-standard', under).split('\0').slice(0, -1),
  };
}

test('Git takes no cached report of a run that fails', async () => {
  const project = repository({ 'out/.gitignore': '/mine' });
  project.update();
  await project.failure();
  await project.failure();
  expect(project.seenByGit()).toEqual(['out/.gitignore', 'out/m.json']);
  expect(project.text('out/.gitignore')).toBe('/mine\n/r \\#1\\!.html\n/f.csv\n');
});

test('the reports of a run from before the entry are ignored by the update', async () => {
  const project = repository();
  await project.failure();
  expect(project.has('out/.gitignore')).toBe(false);
  project.update();
  expect(project.seenByGit()).toEqual(['out/.gitignore', 'out/m.json']);
});

test('what Git ignores already gets no line', async () => {
  const project = repository({ '.gitignore': 'out/\n' });
  project.update();
  await project.failure();
  expect(project.has('out/.gitignore')).toBe(false);
});

test('an entry further up counts too', async () => {
  const project = repository({
    '.dvc/config': '',
    'dvc.yaml': 'stages: {s: {cmd: stagerun run s, wdir: sub, outs: [out/f.csv]}}',
  });
  const files = { 'params.yaml': project.text('params.yaml'), 'visits.csv': project.text('visits.csv') };
  writeFiles(join(project.folder, 'sub'), files);
  await projectIn(join(project.folder, 'sub')).failure();
  expect(project.text('sub/out/.gitignore')).toBe('/f.csv\n');
});
