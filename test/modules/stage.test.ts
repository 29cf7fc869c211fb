// Typed functions and contracts, in whole stages.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runStage } from '../../src/index.js';
import { stagerun } from '../support/cli.js';
import { exampleTables } from '../support/example-table.js';
import { folderWith, textIn } from '../support/folder.js';
import { filesOf } from '../support/manual.js';

const modules = filesOf('docs/modules.md');

const stageWith = (steps: string) =>
  `s:\n  load: {path: visits.csv}\n  write: {path: 'out/\${key}.csv'}\n${steps.replace(/^/gm, '  ')}`;
const project = (params: string, files = {}) =>
  folderWith({ ...modules, 'visits.csv': exampleTables.visits, 'params.yaml': params, ...files });
const run = (folder: string, stage = 's') => runStage(stage, { params: join(folder, 'params.yaml') });
const lastColumn = (folder: string, name: string) =>
  textIn(folder, name)
    .trim()
    .split('\n')
    .map((line) => line.split(',').at(-1));

const typedSteps = `transformations:
  - {id: custom, import_from: typed.addAdult, from: 40}
  - {id: select, columns: [id, age, ward, adult]}
validations: [{id: custom, import_from: typed.hasIds}]`;

test('a typed function runs between its schemas', async () => {
  const folder = project(stageWith(typedSteps));
  await run(folder);
  expect(lastColumn(folder, 'out/visits.csv')).toEqual(['adult', 'false', 'false', 'true', 'true']);
  const badInput = project(stageWith(typedSteps), { 'visits.csv': 'id,age,ward\n1,2,C\n' });
  await expect(run(badInput)).rejects.toMatchObject({ kind: 'validation' });
  const badOutput = project(stageWith(typedSteps), {
    'typed.ts': modules['typed.ts'].replace('adult: row.age', 'adult: null && row.age'),
  });
  await expect(run(badOutput)).rejects.toMatchObject({ kind: 'validation' });
});

test('no rows keep the columns of the output schema', async () => {
  const folder = project(stageWith(typedSteps), { 'visits.csv': 'id,age,ward\n' });
  await run(folder);
  expect(textIn(folder, 'out/visits.csv')).toBe('id,age,ward,adult\n');
});

test('check follows columns through a typed function', () => {
  const { status, stdout, stderr } = stagerun(project(stageWith(typedSteps.replace('adult]', 'adlut]'))), [
    'check',
  ]);
  expect([status, stdout + stderr]).toEqual([2, expect.stringContaining('did you mean "adult"?')]);
});

test('a function that never finishes is an error', () => {
  const folder = project(stageWith('transformations: [{id: custom, import_from: demo.wait}]'), {
    'demo.ts': 'export const wait = () => new Promise(() => {});',
  });
  expect(stagerun(folder, ['run', 's'])).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('never resolves'),
  });
});

test('what a function does to its options reaches no other table, item or stage', async () => {
  const folder = project(
    `first: &stage
  foreach: [{sizes: [1, 2]}, {sizes: [1, 2]}]
  load: {path: [a.csv, b.csv], format: custom, import_from: ./greedy.js#read, sizes: [1, 2]}
  validations: [{id: custom, import_from: ./greedy.js#check, pass_item_to_fn: true, limits: {sizes: [1, 2]}}]
s: *stage`,
    {
      'a.csv': '',
      'b.csv': '',
      'greedy.js': `export const read = (path, { sizes }) => [{ size: sizes.pop() }];
export const check = (table, { limits, item }) =>
  table.get('size', 0) === 2 && limits.sizes.pop() === 2 && item.sizes.pop() === 2;`,
    },
  );
  const { status, stderr } = stagerun(folder, ['run', '--all']);
  expect(status, stderr).toBe(0);
});
