import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { decodeArgument, quote } from '../../src/dvc/shell.js';
import { stagerun } from '../support/cli.js';
import { pipelineWith } from './project.js';

const texts = [
  'US$5',
  '50%',
  '%PATH%',
  `"it's"`,
  'a b',
  'a\\',
  'a&b^c!',
  'é (1)',
  '`id`',
  '$+24',
  'encoded:+24',
];

test('an argument comes through sh, and holds nothing that cmd.exe reads', () => {
  const words = texts.map(quote);
  const { stdout } = spawnSync('sh', ['-c', `printf '%s\\n' ${words.join(' ')}`], { encoding: 'utf8' });
  expect(stdout.trimEnd().split('\n').map(decodeArgument)).toEqual(texts);
  expect(words.filter((word) => !/^("[^"%!\\]*"|[\w+:]+)$/.test(word))).toEqual([]);
});

const params = (items) =>
  `all: ${JSON.stringify(items)}\ns: {foreach: "\${all}", load: {path: in/a.csv}, write: {path: "out/\${item}.csv"}}`;
const released = `stages:
  s:
    foreach: \${all}
    do: {cmd: 'stagerun run s --item "\${item}"', deps: [in/a.csv], params: [s], outs: ['out/\${item}.csv']}`;
const asDvc = ({ folder }, label, ...args) =>
  stagerun(folder, ['run', 's', ...args], { env: { DVC_STAGE: label } });

test('an item that is added later needs no update, unless DVC cannot name it', async () => {
  const project = pipelineWith({ 'params.yaml': params(['a']) });
  await project.update();
  project.write({ 'params.yaml': params(['a', ...texts.map((text) => `${text}1`)]) });
  expect(await project.differences()).toEqual([]);
  project.write({ 'params.yaml': params(['a', 'b@c']) });
  expect(await project.differences()).toContain('+ stage: s@b@c');
});

test('--dvc-item runs the item that DVC names, and no other', () => {
  const project = pipelineWith({ 'params.yaml': params(['a', 'b:c']) });
  const { stderr } = asDvc(project, 'x@y/dvc.yaml:s@b:c', '--dvc-item');
  expect(stderr.match(/(?<=write )out\/\S+csv/g)).toEqual(['out/b:c.csv']);
  expect(asDvc(project, '', '--dvc-item')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('3.49'),
  });
});

test('the list is watched if the run cache could not tell two items apart', async () => {
  const project = pipelineWith({ 'params.yaml': params(['a']).replace('out/${item}', 'fixed') });
  expect((await project.update()).s.do.params).toEqual(['s', 'all']);
  expect(await project.differences()).toEqual([]);
});

test('an entry with --item is up to date', async () => {
  const project = pipelineWith({ 'params.yaml': params(['a b', '50%']), 'dvc.yaml': released });
  expect(await project.differences()).toEqual([]);
  // What cmd.exe hands over for '50%'.
  expect(asDvc(project, 's@50%', '--item', "'50%'").stderr).toContain('out/50%.csv');
});

test.each([[['a', 'US$5']], [['a', 'US', 'US$5']]])(
  'an --item that the shell cuts fails alone: %j',
  (items) => {
    const project = pipelineWith({ 'params.yaml': params(items), 'dvc.yaml': released });
    expect(asDvc(project, 's@a', '--item', 'a').status).toBe(0);
    expect(asDvc(project, 's@US$5', '--item', 'US')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('update-stage s'),
    });
  },
);

test('a params file in single quotes is up to date', async () => {
  const entry = {
    cmd: "stagerun --params '50%.yaml' run s",
    deps: ['in/a.csv'],
    params: [{ '50%.yaml': ['s'] }],
  };
  const files = {
    '50%.yaml': 's: {load: {path: in/a.csv}}',
    'dvc.yaml': JSON.stringify({ stages: { s: entry } }),
  };
  const project = pipelineWith(files, '50%.yaml');
  expect(await project.differences()).toEqual([]);
  expect((await project.update()).s.cmd).toBe('stagerun --params encoded:50+25.yaml run s');
});
