import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findDataFile } from '../../src/authoring/find-data-file.js';
import { init } from '../../src/authoring/init.js';
import { silentLog } from '../../src/log.js';
import { stagerun } from '../support/cli.js';
import { folderWith, textIn, writeFiles } from '../support/folder.js';
import { projectIn } from '../support/project.js';
import { patients, patientsCsv } from './patients.js';

const SMALL = 'a,b\n1,x\n2,\n';

function initIn(folder, file, load = {}) {
  const loadLibrary = () => import('../../src/index.js');
  return init(join(folder, file), {
    paramsFile: join(folder, 'params.yaml'),
    load,
    log: silentLog,
    loadLibrary,
  });
}

test('the commands that it prints work', () => {
  const folder = folderWith({ 'data/Visits 2024.csv': SMALL, 'package.json': '{}' });
  const { status, stdout } = stagerun(folder, ['init', '--params', 'etl/stages.yaml']);
  expect(status).toBe(0);
  const commands = [...stdout.matchAll(/^ +stagerun (.*?) +#/gm)].map(([, command]) => command.split(' '));
  expect(
    commands.map((args) => stagerun(folder, args[0] === 'update-stage' ? [...args, '-y'] : args).status),
  ).toEqual([0, 0, 0, 0]);
  expect(textIn(folder, 'etl/out/visits_2024.csv')).toBe(SMALL);
});

test("the stage checks identifiers, and holds no patient's value", async () => {
  const project = projectIn(folderWith({ 'p.csv': patientsCsv }));
  await initIn(project.folder, 'p.csv');
  await project.run('p');
  const text = project.text('params.yaml');
  for (const id of ['unique', 'nhs_number', 'uk_postcode']) expect(text).toContain(`id: ${id}`);
  for (const { ref, surname, born } of patients)
    expect(text).not.toMatch(new RegExp(`${ref}|${surname}|${born}`));
});

test.each([
  ['a [1] ${x} "q" it\'s #2.csv', '"${y} [""z""]: #",b\n,x\n2,y\n'],
  ['2024.csv', '0,b\n,x\n2,y\n'],
  ['null.tsv', '__proto__\tb\n\tx\n2\ty\n'],
  ['stagerun.csv', 'true,b\n,x\n2,y\n'],
  ['données.jsonl', '{"a\\\\b":null,"b":"x"}\n{"a\\\\b":2,"b":"y"}\n'],
])('%s is copied, and the example step works', async (name, content) => {
  const project = projectIn(folderWith({ [name]: content }));
  const { stage, output } = await initIn(project.folder, name);
  expect(await project.check()).toMatchObject({ errors: [], warnings: [] });
  await project.run(stage);
  expect(project.text(output)).toBe(content);
  const uncommented = project.text('params.yaml').replace(/# (?=transformations:| {2})/g, '');
  writeFiles(project.folder, { 'params.yaml': uncommented });
  await project.run(stage);
  expect(project.text(output)).toBe(content.replace(/^.*x.?.?\n/m, ''));
});

test('codes that look like numbers stay apart, and load options are kept', async () => {
  const project = projectIn(folderWith({ 'icd.dat': 'code,n\n250.1,1\n250.10,?\n' }));
  await initIn(project.folder, 'icd.dat', { format: 'csv', na_values: ['?'] });
  await project.run('icd');
  expect(project.text('out/icd.csv')).toBe('code,n\n250.1,1\n250.10,\n');
});

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  ['no last line end', Buffer.from('# mine\nrate: 1')],
  ['a mark and CRLF', Buffer.from('\ufeffrate: 1\r\n')],
  ['UTF-16LE', utf16('é: 1\r\n')],
  ['UTF-16BE', utf16('é: 1\n').swap16()],
  ['an indented top level', Buffer.from('---\n  rate: 1\n')],
  ['text that keeps its blank lines', Buffer.from('note: |+\n  hello\n')],
  ['only a comment', Buffer.from('# to do\n')],
])('adds to a params file with %s', async (name, before) => {
  const project = projectIn(folderWith({ 'params.yaml': before, 'v.csv': SMALL }));
  await initIn(project.folder, 'v.csv');
  const after = readFileSync(join(project.folder, 'params.yaml'));
  expect(after.subarray(0, before.length)).toEqual(before);
  if (name.includes('CRLF')) expect(after.toString()).not.toMatch(/[^\r]\n/);
  await project.run('v');
  expect(project.text('out/v.csv')).toBe(SMALL);
});

test.each(['{"rate": 1}\n', 'rate: 1\n...\n', 'rate: [\n'])('leaves %j as it is', async (before) => {
  const folder = folderWith({ 'params.yaml': before, 'v.csv': SMALL });
  await expect(initIn(folder, 'v.csv')).rejects.toMatchObject({ kind: 'configuration' });
  expect(textIn(folder, 'params.yaml')).toBe(before);
});

test('a name or an output that is taken gets another', async () => {
  const folder = folderWith({
    'params.yaml': 'v: 1\nother: {load: {path: out/v_3.csv}, write: {path: out/v_3_2.csv}}\n',
    'dvc.yaml': 'stages: {v_2: {cmd: make}}\n',
    'out/v_3.csv': SMALL,
    'v.csv': SMALL,
  });
  expect(await initIn(folder, 'v.csv')).toEqual({ stage: 'v_3', input: 'v.csv', output: 'out/v_3_3.csv' });
  expect((await initIn(folderWith({ out: '', 'v.csv': SMALL }), 'v.csv')).output).toBe('out_2/v.csv');
});

test("the editor's schema is the project's copy, else our own", async () => {
  const addressFor = async (files) => {
    const folder = folderWith({ 'v.csv': SMALL, ...files });
    await initIn(folder, 'v.csv');
    return /^# yaml-language-server: \$schema=(\S+)\n/.exec(textIn(folder, 'params.yaml'))[1];
  };
  const local = 'node_modules/stagerun/schemas/params.schema.json';
  expect(await addressFor({ [local]: '{}' })).toBe(local);
  expect(existsSync(new URL(await addressFor({})))).toBe(true);
});

test('with no file, or several, it says what to do', () => {
  expect(() => findDataFile(folderWith({ 'requirements.txt': '' }))).toThrow(
    /no data file.*stagerun init FILE/,
  );
  expect(() => findDataFile(folderWith({ 'a.csv': '', 'data/b.xlsx': '' }))).toThrow(
    /several.*a\.csv.*b\.xlsx/,
  );
});
