// Ordinary mistakes of someone new, each of which must be noticed and say what to do next.
import { expect, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

const load = 'load: {path: visits.csv}';
const stage = (rest) => `s:\n  ${load}\n  ${rest}\n`;
const calling = (name) =>
  stage(`transformations: [{id: custom, import_from: m.${name}}]\n  write: {path: o.csv}`);

test.each([
  [stage('write: {path: params.yaml, format: csv}'), /^3: .*"params.yaml" \(the project needs that file/],
  [stage('report: {json: ./dvc.yaml}'), /^3: .*"dvc.yaml" \(the project needs that file/],
  // DVC would delete these before the run, or refuse the entry.
  [stage('extra_outs: .'), /^3: .*the input "visits.csv" overlap/],
  [stage('extra_stage_fields: {plots: [visits.csv]}'), /^3: .*"visits.csv" is also an input/],
  [stage('write: {path: out/o.csv}\n  extra_outs: out/'), /^4: .*"out\/o.csv" and "out\/" overlap/],
  [stage('extra_outs: out\n  extra_deps: out/a/b.txt'), /^3: .*"out" and the input "out\/a\/b.txt" overlap/],
  [stage('write: {path: in/o.csv}\n  extra_stage_fields: {deps: [in]}'), /^3: .*the input "in" overlap/],
  [stage('extra_outs: {log: {cach: false}}'), /^3: .*"cach" .*did you mean "cache"/],
  [stage('write: {path: ~/o.csv}'), /^3: .*"~" is not expanded/],
  [stage('write: {path: "s3://bucket/o.csv"}'), /^3: .*only local files/],
  ['s: {load: {path: ~/visits.csv}}', /^1: .*"~" is not expanded/],
  ['s: {load: {path: "https://host.invalid/*.csv"}}', /^1: .*only local files/],
  ['s: {load: {path: data}}', /^1: the input "data" does not exist/],
  [`sites: [a]\n${stage('foreach: sites')}`, /^4: .*write \$\{sites\}/],
  [stage('write: {path: "${results}/o.csv"}'), /^3: .*add "results" at the top level/],
  [stage('report: page.html'), /^3: .*indent its keys below it: "json", "html"/],
  [stage('validations: [{import_from: m.f}]'), /^3: .*add "id: custom"/],
  [stage('validations: [{id: validate_schema, schema: shema.yaml}]'), /^3: .*did you mean "schema.yaml"/],
  ['s: {load: {path: visits.csv, sep: ";"}, validations: [{id: not_null, column: age}]}', /set "sep"/],
  [
    stage('validations: [{id: in_range, column: age, min: 0, max_value: 9}]'),
    /^3: .*did you mean "min_value"/,
  ],
  [
    stage('validations: [{id: in_range, column: age, min_value: 0, max: 9}]'),
    /^3: .*did you mean "max_value"/,
  ],
  ['s: {load: {path: visits.csv, sep=;}}', /^1: .*a colon and a space for the =: sep: ;/],
  ['s:\n  load:\n', /^2: .*indent its keys below it: "path"/],
  ['rate: 1', /has no stages .*stagerun init/],
])('check refuses %j', async (params, expected) => {
  const { errors } = await projectWith(params, { 'schema.yaml': 'columns: {}' }).check();
  expect(lines(errors)).toEqual([expect.stringMatching(expected)]);
});

test.each([
  ['validations:\n  - {id: not_null, column: age}', /^2: "validations" belongs to no stage/],
  ['write: {path: o.csv}', /^2: "write" belongs to no stage/],
  [`t:\n  foreach: [a]\n  do: {${load}}`, /^4: .*remove "do:"/],
  [`stages:\n  t: {${load}}`, /^3: .*remove "stages:"/],
])('check warns of %j', async (rest, expected) => {
  const { errors, warnings } = await projectWith(`s: {${load}}\n${rest}`).check();
  expect([errors, lines(warnings)]).toEqual([[], [expect.stringMatching(expected)]]);
});

test.each([
  `validations: &all [{id: not_null, column: id}]\n${stage('validations: *all')}`,
  `validations: [{id: not_null, column: id}]\n${stage('validations: $(validations)')}`,
  `write: &out {path: o.csv}\n${stage('write: {<<: *out, sep: ";"}')}`,
  `write: {path: o.csv}\n${stage('write: {path: "${write.path}"}')}`,
])('a top-level part that a stage uses is no mistake: %j', async (params) => {
  expect(await projectWith(params).check()).toEqual({ names: ['s'], errors: [], warnings: [] });
});

test('an output is not a folder that exists, which DVC would delete with all that it holds', async () => {
  const project = projectWith(stage('report: {html: docs}'), { 'docs/thesis.md': '' });
  expect(lines((await project.check()).errors)).toEqual([expect.stringMatching(/^3: .*it is a folder/)]);
});

test('a misspelt "load" is said once', async () => {
  const project = projectWith('s: {laod: {path: visits.csv}}');
  expect([lines((await project.failure()).problems), project.warnings]).toEqual([
    [expect.stringContaining('did you mean "load"')],
    [],
  ]);
});

test('check warns of the entry of a stage that was renamed', async () => {
  const project = projectWith(`s: {${load}}`, { 'dvc.yaml': 'stages:\n  old: {cmd: stagerun run old}' });
  expect(lines((await project.check()).warnings)).toEqual([expect.stringMatching(/^2: .*delete its entry/)]);
});

const modules = {
  'm.js': `console.log('loaded');
export const quit = () => process.exit(0);`,
};

test('a function that ends the process fails the stage', () => {
  const { status, stderr } = stagerun(projectWith(calling('quit'), modules).folder, ['run', 's']);
  expect([status, stderr]).toEqual([3, expect.stringContaining('in place of process.exit')]);
});

test('what a module prints as it loads stays out of the entry', () => {
  const { stdout, stderr } = stagerun(projectWith(calling('quit'), modules).folder, ['get-config', 's']);
  expect([stdout, stderr]).toEqual([expect.stringMatching(/^stages:\n/), 'loaded\n']);
});

test.each([['init'], ['profile'], ['infer-schema'], ['validate', '--schema', 's.yaml']])(
  '%s says where the option that fixes a read goes',
  (command, ...flags) => {
    const { folder } = projectWith('', { 's.yaml': 'columns: {}', 'a.xlsx': 'id,age\n1,2\n' });
    const { status, stderr } = stagerun(folder, [command, 'a.xlsx', ...flags]);
    expect([status, stderr]).toEqual([3, expect.stringMatching(/"format: csv"\n.*--load "NAME: VALUE"/)]);
  },
);

test.each([
  [['--schema', 's.yaml', '--html', './visits.csv'], 'the page would replace "visits.csv"'],
  [['--schema', 'wards.csv'], 'the schema "wards.csv" is a data file'],
])('validate refuses %j', (flags, expected) => {
  const { folder } = projectWith('', { 's.yaml': 'columns: {id: {dtype: int}}' });
  const { status, stderr } = stagerun(folder, ['validate', 'visits.csv', ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(expected)]);
});
