import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectWith } from '../support/project.js';
import './session.js';

const visits = `id,ward,day,cost,note
1,Leeds,2024-01-31,1.5,a
2,leeds,2024-01-31,,"b, c"
3,,2024-02-01,3,d
4,a/b:%,,4,
5,Leeds,2024-01-31,5,e
`;
const copy = (load, write, more = {}) => ({ load, write, ...more });
const inNode = ({ logged }) => logged.filter((line) => line.includes('runs in memory'));

async function folders() {
  const project = projectWith(
    {
      ours: copy({ path: 'visits.csv' }, { path: 'ours', partition_cols: ['ward', 'day'] }),
      plain: copy({ path: 'visits.csv' }, { path: 'plain', partition_cols: [] }),
      theirs: copy({ path: 'plain' }, { path: 'theirs', partition_cols: ['ward', 'day'] }),
      readOurs: copy({ path: 'ours', source_column: 'file' }, { path: 'ours.csv' }),
      readTheirs: copy({ path: 'theirs', source_column: 'file' }, { path: 'theirs.csv' }),
      checked: {
        load: { path: 'ours', usecols: ['cost'] },
        validations: [{ id: 'not_null', column: 'cost' }],
      },
      none: copy(
        { path: 'plain' },
        { path: 'none', partition_cols: ['ward'] },
        { transformations: [{ id: 'filter', criteria: 'd => d.id > 9' }] },
      ),
    },
    { 'visits.csv': visits },
  );
  for (const stage of ['ours', 'plain']) await project.run(stage);
  return project;
}

test('a folder is written and read on the cluster alone, with the names and rows of the default engine', async () => {
  const project = await folders();
  await project.run('readOurs');
  for (const stage of ['theirs', 'readTheirs']) await project.run(stage, { engine: 'spark' });
  expect(inNode(project)).toEqual([]);
  expect(project.files('plain')).toEqual(['stagerun-0.parquet']);
  expect(project.files('theirs')).toEqual(project.files('ours'));
  expect(project.text('theirs.csv')).toBe(project.text('ours.csv'));
  expect(project.files().filter((name) => name.includes('.stagerun'))).toEqual([]);
});

test('a failing row is found in its file, and a failed run leaves nothing', async () => {
  const project = await folders();
  const before = project.files();
  const [expected, actual] = [
    await project.failure('checked'),
    await project.failure('checked', { engine: 'spark' }),
  ];
  expect(expected.message).toContain('stagerun-0.parquet');
  expect(actual.reports).toEqual(expected.reports);
  expect(project.files()).toEqual(before);
});

test('a table with no rows is one empty file', async () => {
  const project = await folders();
  await project.run('none');
  const expected = project.text(join('none', 'stagerun-0.parquet'));
  await project.run('none', { engine: 'spark' });
  expect(project.files('none')).toEqual(['stagerun-0.parquet']);
  expect(project.text(join('none', 'stagerun-0.parquet'))).toBe(expected);
});
