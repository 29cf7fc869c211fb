// Changes that DVC would miss with the obvious entry. test/interop/dvc-reruns.test.ts shows each under real DVC.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pipelineWith } from './project.js';

const stage = (steps, more = '') =>
  `s: {load: {path: in/a.csv}, transformations: [${steps}], write: {path: o.csv}, ${more}}`;
const persisted = (path, flags = {}) => ({ [path]: { ...flags, persist: true } });

describe('a key that the run cache drops', () => {
  test.each([
    [stage('{id: rename, columns: {x: size}}'), ['o.csv']],
    [`n: {size: 1}\n${stage('{id: head, n: "${n.size}"}')}`, ['o.csv']],
    [stage('{id: rename, columns: {size: x}}'), [persisted('o.csv')]],
    [`nfiles: 1\n${stage('{id: head, n: "${nfiles}"}')}`, [persisted('o.csv')]],
    [
      `all: [{size: 1}]\n${stage('{id: head, n: "${item.size}"}', 'foreach: "${all}"')}`,
      [persisted('o.csv')],
    ],
  ])('%j', async (params, outs) => {
    const { s } = await pipelineWith({ 'params.yaml': params }).entries();
    expect((s.do ?? s).outs).toEqual(outs);
  });

  test('makes the entry out of date, and joins the flags that were added by hand', async () => {
    const project = pipelineWith({
      'params.yaml': stage('{id: rename, columns: {size: x}}', 'report: {metrics: m.json}, extra_outs: log'),
      'dvc.yaml':
        'stages: {s: {cmd: stagerun run s, deps: [in/a.csv], params: [s], outs: [{o.csv: {push: false}}, log], metrics: [m.json]}}',
    });
    expect(await project.differences()).toEqual(['+ persist: o.csv', '+ persist: m.json']);
    expect((await project.update()).s).toMatchObject({
      outs: [persisted('o.csv', { push: false }), 'log'],
      metrics: [persisted('m.json', { cache: false })],
    });
    expect(await project.differences()).toEqual([]);
  });
});

test.each([
  [`n: [1, 2]\n${stage('{id: head, n: "${n[-1]}"}')}`, ['n', 's']],
  [`p: [a]\nall: \${p}\n${stage('', 'foreach: "${all}"')}`, ['all', 'p', 's']],
  [`k: a\n${stage('', 'foreach: {"${k}": 1}')}`, ['k', 's']],
])('whatever decides a value is watched: %j', async (params, watched) => {
  const { s } = await pipelineWith({ 'params.yaml': params }).entries();
  expect((s.do ?? s).params.toSorted()).toEqual(watched);
});

test('the command changes when a glob whose files are listed loses one', async () => {
  const project = pipelineWith({ 'params.yaml': 's: {load: {path: "*.csv"}}', 'a.csv': 'x', 'b.csv': 'x' });
  expect((await project.entries()).s.cmd).toBe('stagerun run s --matches 2');
  project.edit('params.yaml', '*.csv', 'a*.csv');
  expect((await project.entries()).s.cmd).toBe('stagerun run s');
});

describe("a glob's folder does not stand in for files that DVC would not hash", () => {
  const params = 's: {load: {path: "in/**/*.csv"}}';

  test.each([
    [{ '.dvcignore': 'b.csv' }, '.dvcignore hides in/b.csv'],
    [{ '.dvcignore': '/in/' }, '.dvcignore hides in'],
    [{ 'in/.dvcignore': '*.tmp' }, 'in/.dvcignore in it'],
    [{ 'in/sub/.dvc/config': '', 'in/sub/c.csv': 'x' }, 'in/sub is another DVC project'],
  ])('%j', async (files, reason) => {
    const project = pipelineWith({ 'params.yaml': params });
    expect((await project.update()).s.deps).toEqual(['in']);
    project.write(files);
    expect(await project.differences()).toContain('+ deps: in/b.csv');
    expect((await project.update()).s.deps).toContain('in/b.csv');
    expect(project.warnings).toEqual([expect.stringContaining(reason)]);
  });

  test('behind a link', async () => {
    const project = pipelineWith({ 'params.yaml': params, 'far/c.csv': 'x' });
    symlinkSync('../far', join(project.folder, 'in/near'));
    expect((await project.entries()).s.deps).toEqual(['in/a.csv', 'in/b.csv', 'in/near/c.csv']);
  });
});
