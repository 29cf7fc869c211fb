import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findProblems } from '../../src/preflight/find-problems.js';
import { openPlanner } from '../../src/run/open-planner.js';
import { pipelineWith } from './project.js';

const stage = (name, to = `${name}.csv`) => `${name}: {load: {path: in/a.csv}, write: {path: ${to}}}\n`;

async function check({ folder }, file = 'params.yaml') {
  const { errors, warnings } = await findProblems(
    async () => openPlanner(join(folder, file), async () => ({})),
    [],
  );
  return [...errors, ...warnings].map(({ message }) => message.replace(`${folder}/`, ''));
}

test.each([
  ['{cmd: stagerun run t}', []],
  ['{cmd: stagerun run t, wdir: sub}', []],
  ['{cmd: cd sub && stagerun run t}', []],
  ['{cmd: stagerun --params other.yaml run t, wdir: sub}', []],
  ['{cmd: stagerun --params other.yaml run t}', ['"t" is not a stage in other.yaml']],
  ['{cmd: stagerun --params=../other.yaml run t, wdir: sub}', ['"t" is not a stage in other.yaml']],
])('to other.yaml, the entry %s', async (entry, found) => {
  const project = pipelineWith({ 'other.yaml': stage('s'), 'dvc.yaml': `stages: {t: ${entry}}` });
  expect(await check(project, 'other.yaml')).toEqual(found);
});

test("another params file's entry of the same name is neither out of date nor replaced unasked", async () => {
  const entry = 'stages: {s: {cmd: stagerun run s, wdir: sub, outs: [x.csv]}}';
  const project = pipelineWith({
    'params.yaml': stage('s'),
    'sub/params.yaml': stage('s'),
    'dvc.yaml': entry,
  });
  expect(await check(project)).toEqual([]);
  expect((await project.update()).s.wdir).toBe('sub');
  expect(project.warnings).toEqual([expect.stringContaining('runs the stage in sub/params.yaml')]);
  expect((await project.update('s')).s).not.toHaveProperty('wdir');
});

test("an input may be the output of another params file's entry", async () => {
  const project = pipelineWith({
    'params.yaml': 's: {load: {path: t.csv}}',
    'other.yaml': stage('t'),
    'dvc.yaml': 'stages: {t: {cmd: stagerun --params other.yaml run t, outs: [t.csv]}}',
  });
  expect((await check(project)).join()).not.toContain('does not exist');
});

test.each([
  ['raw/deep/o.csv', 'raw'],
  ['o.csv', 'o.csv'],
  ['raw2/o.csv', undefined],
])('the output %s, where "dvc add" tracks raw and o.csv', async (path, added) => {
  const project = pipelineWith({
    'params.yaml': stage('s', path),
    '.dvc/config': '',
    'raw.dvc': '',
    'o.csv.dvc': '',
  });
  const found = added ? [`DVC refuses the output "${path}", because "dvc add" tracks "${added}"`] : [];
  expect(await check(project)).toEqual(found);
  await project.update();
  expect(project.warnings).toEqual(found);
});

test.each([
  ['[v.toml]', { 'v.toml': '[to]\nname = "o"\nrate = 1.0\nn = 1_000' }, []],
  ['[v.TOML]', { 'v.TOML': 'to = {name = "o", rate = 1, n = 1000}' }, ['out of date']],
  [
    '["a.toml:x", b.cfg]',
    { 'a.toml': 'x = 1\nto.name = "z"', 'b.cfg': 'to: {name: o, rate: 1.0, n: 1000}' },
    [],
  ],
  ['[v.toml]', { 'v.toml': 'to = ' }, ['v.toml is not valid TOML']],
  ['[v.py]', { 'v.py': 'to = {}' }, ['cannot read its values in v.py']],
])('vars: %s in %j', async (vars, files, found) => {
  const outs = '["${to.name}-${to.rate}-${to.n}.csv"]';
  const project = pipelineWith({
    'params.yaml': stage('s', 'o-1.0-1000.csv'),
    'dvc.yaml': `vars: ${vars}\nstages: {s: {cmd: stagerun run s, deps: [in/a.csv], params: [s], outs: ${outs}}}`,
    ...files,
  });
  expect(await check(project)).toEqual(found.map((text) => expect.stringContaining(text)));
});
