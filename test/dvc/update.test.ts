import { describe, expect, test } from 'vitest';
import { pipelineWith } from './project.js';

const params = 'to: out\ns:\n  load: {path: in/a.csv}\n  write: {path: "${to}/a.csv"}\n';

test("dvc-stage's entry is taken over, and what was added by hand survives", async () => {
  const dvc = `# The pipeline
stages:
  s:
    desc: Cleans   # by hand
    cmd: dvc-stage run s
    deps:
    - in/a.csv # raw
    meta:
      dvc-stage-version: 1.1.0
    outs:
    - out/a.csv:
        cache: false
    params:
    - s.load.path

  train: {cmd: python train.py}
plots: [out/a.csv]
`;
  const project = pipelineWith({ 'params.yaml': params, 'dvc.yaml': dvc.replaceAll('\n', '\r\n') });
  await project.update();
  expect(project.dvcText().replaceAll('\r\n', '|')).toBe(
    dvc
      .replace('dvc-stage run', 'stagerun run')
      .replace(/ +meta:\n.*\n/, '')
      .replace('- out/a.csv:', () => '- ${to}/a.csv:')
      .replace('- s.load.path', '- s\n    - to')
      .replaceAll('\n', '|'),
  );
});

test('an output that was moved to the plots stays there', async () => {
  const dvc = 'stages: {s: {cmd: stagerun run s, plots: [{out/a.csv: {y: x}}]}}';
  const project = pipelineWith({ 'params.yaml': params, 'dvc.yaml': dvc });
  const { s } = await project.update();
  expect([s.outs, s.plots]).toEqual([undefined, [{ '${to}/a.csv': { y: 'x' } }]]);
  expect(await project.differences()).toEqual([]);
});

test('a second update changes nothing', async () => {
  const project = pipelineWith({
    'params.yaml': `${params}  report: {metrics: m.json}\n  extra_stage_fields: {desc: x}`,
  });
  await project.update();
  const first = project.dvcText();
  await project.update();
  expect(project.dvcText()).toBe(first);
});

test('an optional field goes when the stage stops asking for it, unless it was added by hand', async () => {
  const project = pipelineWith({
    'params.yaml': `${params}  report: {metrics: m.json}\n  extra_stage_fields: {frozen: true}`,
    'dvc.yaml': 'stages:\n  s: {cmd: stagerun run s, desc: mine, metrics: [own.json]}',
  });
  expect((await project.update()).s.metrics).toEqual([{ 'm.json': { cache: false } }, 'own.json']);
  project.write({ 'params.yaml': params });
  expect(await project.differences()).toEqual(['- frozen: true', '- outs: m.json']);
  const { s } = await project.update();
  expect([s.frozen, s.desc, s.metrics]).toEqual([undefined, 'mine', ['own.json']]);
  expect(project.dvcText()).not.toContain('#');
});

test('entries follow a stage from one shape to another', async () => {
  const project = pipelineWith({
    'params.yaml': params,
    'dvc.yaml': 'stages:\n  s:\n    cmd: stagerun run s # note\n    desc: mine\n',
  });
  const each = (second) => ({
    'params.yaml': `s: {foreach: {p: [in/a.csv], q: ${second}}, load: {path: "\${item}"}}`,
  });
  project.write(each('[in/a.csv, in/b.csv]'));
  expect(await project.update()).toMatchObject({ 's-p': { desc: 'mine' }, 's-q': { desc: 'mine' } });
  expect(await project.differences()).toEqual([]);
  project.write(each('[in/b.csv]'));
  expect(await project.update()).toEqual({
    s: { foreach: expect.anything(), do: expect.objectContaining({ desc: 'mine' }) },
  });
  expect(project.dvcText()).toContain('# note');
});

test("update-all leaves another program's entry alone, and tells of one whose stage is gone", async () => {
  const dvc = 'stages:\n  s: {cmd: python s.py}\n  old: {cmd: stagerun run old}\n';
  const project = pipelineWith({ 'params.yaml': params, 'dvc.yaml': dvc });
  await project.update();
  expect(project.dvcText()).toBe(dvc);
  expect(project.warnings).toEqual([
    expect.stringContaining('another program'),
    expect.stringContaining('"old"'),
  ]);
  expect((await project.update('s')).s.cmd).toBe('stagerun run s');
});

test('an edit that would reach another stage through an anchor is refused', async () => {
  const dvc =
    'stages:\n  s:\n    cmd: stagerun run s\n    deps: &deps\n      - x\n  t:\n    cmd: y\n    deps: *deps\n';
  await expect(pipelineWith({ 'params.yaml': params, 'dvc.yaml': dvc }).update()).rejects.toThrow(/anchors/);
});

describe('the comparison', () => {
  test.each([
    ['to: out', 'to: elsewhere', []],
    ['in/a.csv', 'in/b.csv', ['- deps: in/a.csv', '+ deps: in/b.csv']],
    ['/a.csv"', '/c.csv"', ['- outs: out/a.csv', '+ outs: out/c.csv']],
    ['s:', 'n: 1\ns:\n  transformations: [{id: head, n: "${n}"}]', ['+ params: n']],
    ['s:', 'stagerun: {command: npx stagerun}\ns:', ['- cmd: stagerun run s', '+ cmd: npx stagerun run s']],
  ])('%j becomes %j', async (from, to, differences) => {
    const project = pipelineWith({ 'params.yaml': params });
    await project.update();
    project.edit('params.yaml', from, to);
    expect(await project.differences()).toEqual(differences);
  });

  test.each([
    '',
    'stages: {other: {cmd: x}}',
    'vars: [{f: [b, a]}]\nstages: {s: {cmd: stagerun run s, deps: ["in/${f[-1]}.csv"], params: [params.yaml: []], outs: [out/a.csv]}}',
    'vars: [{raw: in}]\nstages: {s: {desc: d, outs: [{./out/a.csv: {cache: false}}], deps: ["${raw}/a.csv"], params: [params.yaml: ], cmd: stagerun  run "s"}}',
  ])('%j is not out of date', async (dvc) => {
    expect(await pipelineWith({ 'params.yaml': params, 'dvc.yaml': dvc }).differences()).toEqual([]);
  });

  test('a new item is missed only by an entry that spells the items out', async () => {
    const project = pipelineWith({
      'params.yaml': 'all: [a]\ns: {foreach: "${all}", load: {path: "in/${item}.csv"}}',
    });
    await project.update();
    project.edit('params.yaml', '[a]', '[a, b]');
    expect(await project.differences()).toEqual([]);
    project.edit('dvc.yaml', '${all}', '[a, c]');
    expect(await project.differences()).toEqual(['+ stage: s@b', '- stage: s@c']);
  });
});
