import { spawnSync } from 'node:child_process';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { noColours } from '../../src/cli/colours.js';
import { commands } from '../../src/cli/commands.js';
import { problemText } from '../../src/cli/problem-text.js';
import { cliPath, stagerun } from '../support/cli.js';
import { projectWith } from '../support/project.js';

const params = `second:
  load: {path: out/adults.csv}
  write: {path: out/adults.json}
first:
  load: {path: visits.csv}
  transformations:
    - {id: filter, criteria: d => d.age >= 50}
    - {id: select, columns: [id, admitted]}
  write: {path: out/adults.csv}
`;

test('run --all follows the dependencies, and logs a line a step to stderr', () => {
  const project = projectWith(params);
  const { status, stdout, stderr } = stagerun(project.folder, ['run', '--all']);
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr.split('\n').slice(0, 2)).toEqual([
    '[first] load visits.csv: visits 4 rows',
    '[first] filter: visits 2 rows',
  ]);
  expect(JSON.parse(project.text('out/adults.json'))).toEqual([
    { id: 3, admitted: '2024-03-01' },
    { id: 4, admitted: '2024-04-20' },
  ]);
});

test('global options go before or after the command, and paths start at the params file', () => {
  const project = projectWith('', {
    'sub/p.yaml': 's: {load: {path: ../wards.csv}, write: {path: w.csv}}',
    'run.log': 'earlier\n',
  });
  const { status } = stagerun(project.folder, [
    '--params',
    'sub/p.yaml',
    'run',
    's',
    '--log-file',
    'run.log',
    '--log-level',
    'INFO',
  ]);
  expect([status, project.text('sub/w.csv')]).toEqual([0, project.text('wards.csv')]);
  expect(project.text('run.log')).toMatch(/^earlier\n.*load \.\.\/wards.csv: wards 2 rows\n/);
});

test.each([
  [1, ['run', 's'], 's: {load: {path: visits.csv}, validations: [{id: not_null, column: age}]}'],
  [2, ['run', 's'], 's: {load: {path: visits.csv}, validations: [{id: not_null, column: agee}]}'],
  [2, ['run', 'first', '--no-such-flag'], params],
  [2, ['run', 'frist'], params],
  [3, ['run', 'second'], params],
])('exit code %i for %j', (code, args, text) => {
  const { status, stderr } = stagerun(projectWith(text).folder, args);
  expect(status).toBe(code);
  expect(stderr).toMatch(/^error: /m);
  expect(stderr).not.toMatch(/\n\s+at .*:\d+/);
});

test('check --strict counts a warning, and --json gives its position', () => {
  const { folder } = projectWith(
    's:\n  load: {path: visits.csv}\n  validations: [{id: not_null, column: id, include: visit}]\n',
  );
  expect(stagerun(folder, ['check']).status).toBe(0);
  const { status, stdout } = stagerun(folder, ['check', '--strict', '--json']);
  expect([status, JSON.parse(stdout)]).toMatchObject([
    2,
    {
      version: 1,
      passed: false,
      diagnostics: [{ severity: 'warning', file: 'params.yaml', line: 3, column: 53 }],
    },
  ]);
});

test('list shows inputs and outputs', () => {
  expect(stagerun(projectWith(params).folder, ['list']).stdout).toContain(
    'first\n  in   visits.csv\n  out  out/adults.csv\n',
  );
});

test('preview shows the types and rows after a step, and writes nothing', () => {
  const project = projectWith(params);
  const before = project.files();
  const { stdout } = stagerun(project.folder, ['preview', 'first', '--after', '2', '--rows', '1']);
  expect(stdout).toBe(
    'visits: 2 rows, 2 columns\nid       admitted\ninteger  date\n3        2024-03-01\n… and 1 more row\n',
  );
  expect(project.files()).toEqual(before);
});

test('validate checks one file with no params file', () => {
  const { folder } = projectWith('broken: [', { 'schema.yaml': 'columns: {age: {dtype: int64}}' });
  const { status, stdout } = stagerun(folder, ['validate', 'visits.csv', '--schema', 'schema.yaml']);
  expect([status, stdout]).toEqual([1, expect.stringContaining('visits.csv:3')]);
});

test('a closed pipe is no error', () => {
  const { status, stderr } = spawnSync(
    'bash',
    ['-o', 'pipefail', '-c', '"$0" "$1" steps | true', process.execPath, cliPath],
    { encoding: 'utf8' },
  );
  expect([status, stderr]).toEqual([0, '']);
});

test('the help of every command has an example', () => {
  const program = new Command();
  for (const add of commands) add(program, {});
  const all = program.commands.flatMap((command) => [command, ...command.commands]);
  const lacking = all.filter((command) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    return !/Examples?:\n {2}.*stagerun /.test(help);
  });
  expect(lacking.map((command) => command.name())).toEqual([]);
});

test('an error shows its line with a caret, and no control character', () => {
  const position = { file: 'params.yaml', line: 14, column: 7, sourceLine: '  id: filtr' };
  expect(
    problemText('error', { message: 'no \u001b[2J', hint: 'did you mean "filter"?', position }, noColours),
  ).toBe(
    'error: no \\x1b[2J\n  params.yaml:14:7\n  14 |   id: filtr\n     |       ^\n  did you mean "filter"?',
  );
});

test.each([
  ['() => new Promise(() => {})', /m.f failed: it waits for a promise.*\n {2}params.yaml:/],
  [
    '() => { setTimeout(() => { throw new Error("late"); }); return new Promise((done) => setTimeout(done, 5000)); }',
    /outside any step: late/,
  ],
])('the function %s fails the run', (source, expected) => {
  const stage = {
    load: { path: 'visits.csv' },
    transformations: [{ id: 'custom', import_from: 'm.f' }],
    write: { path: 'o.csv' },
  };
  const { status, stderr } = stagerun(
    projectWith({ s: stage }, { 'm.js': `export const f = ${source};` }).folder,
    ['run', 's'],
  );
  expect([status, stderr]).toEqual([3, expect.stringMatching(expected)]);
});
