import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { orderStages } from '../../src/preflight/stage-order.js';
import { writeFiles } from '../support/folder.js';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

const load = { path: 'visits.csv' };

test('a file in a folder of extra_outs is made by that stage, and a folder of extra_deps waits for its files', async () => {
  const project = projectWith({
    last: { load, extra_deps: ['out'] },
    middle: { load: { path: 'parts/a.csv' }, write: { path: 'out/a.csv' } },
    first: { load, extra_outs: ['parts/'] },
  });
  expect((await project.check()).errors).toEqual([]);
  const { order } = await orderStages(project.planner(), ['last', 'middle', 'first']);
  expect(order).toEqual(['first', 'middle', 'last']);
});

test('the columns of a lookup file are known before an earlier stage writes it', async () => {
  const stages = (name) => ({
    codes: { load, write: { path: 'codes.csv', columns: ['ward'] } },
    s: { load, validations: [{ id: 'lookup', column: 'ward', path: 'codes.csv', lookup_column: name }] },
  });
  expect((await projectWith(stages('ward')).check()).errors).toEqual([]);
  expect(lines((await projectWith(stages('age')).check()).errors)).toEqual([
    expect.stringContaining('column "age" is not in table "codes.csv"'),
  ]);
});

test.each([
  ['FOLDER/out/a.csv', 'out/a.csv'],
  ['out/a.csv', 'FOLDER/out/a.csv'],
  ['FOLDER/out/*.csv', 'out/a.csv'],
  ['out/*.csv', 'FOLDER/out/a.csv'],
  ['../NAME/out/*.csv', './out/a.csv'],
])('the input %s is known to be the output %s', async (input, output) => {
  const project = projectWith({});
  const stages = { reader: { load: { path: input } }, writer: { load, write: { path: output } } };
  const params = JSON.stringify(stages)
    .replaceAll('FOLDER', project.folder)
    .replace('NAME', basename(project.folder));
  writeFiles(project.folder, { 'params.yaml': params });
  expect((await project.check()).errors).toEqual([]);
  expect((await orderStages(project.planner(), ['reader', 'writer'])).order).toEqual(['writer', 'reader']);
});

test.each([
  ['csv', 'years'],
  ['tsv', 'years'],
  ['xlsx', 'years'],
  ['jsonl', ' years '],
  ['parquet', ' years '],
])('a name with outer spaces comes back from %s as %j, to the check and to the run', async (format, name) => {
  const stagesReading = (column) => ({
    first: {
      load,
      transformations: [{ id: 'rename', columns: { age: ' years ' } }],
      write: { path: `mid.${format}` },
    },
    s: { load: { path: `mid.${format}` }, write: { path: 'out.csv', columns: [column] } },
  });
  const project = projectWith(stagesReading(name));
  expect((await project.check()).errors).toEqual([]);
  await project.run('first');
  expect((await project.run()).outputs).toEqual(['out.csv']);
  const other = name === 'years' ? ' years ' : 'years';
  expect((await projectWith(stagesReading(other)).check()).errors).toHaveLength(1);
});
