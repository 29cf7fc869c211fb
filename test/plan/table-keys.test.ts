import { expect, test } from 'vitest';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

function projectOf(stage) {
  return projectWith({
    s: { load: { path: ['visits.csv', 'wards.csv'] }, write: { path: 'out/${key}.csv' }, ...stage },
  });
}

const split = {
  id: 'split',
  include: 'visits',
  by: 'random',
  size: 0.5,
  left_split_key: 'train',
  right_split_key: 'test',
};
const join = { id: 'join_left', other: 'wards', on: 'ward' };

test('include and exclude match whole keys', async () => {
  const project = projectOf({
    transformations: [{ id: 'head', n: 1, include: ['.*s', 'visit'], exclude: 'wards' }],
  });
  await project.run();
  expect(
    ['visits', 'wards'].map((key) => project.text(`out/${key}.csv`).trim().split('\n').length - 1),
  ).toEqual([1, 2]);
  expect(lines(project.warnings)).toEqual([
    expect.stringMatching(/"visit" in include matches no table \(did you mean "visits"/),
  ]);
});

test('the files that a run writes are those that were planned', async () => {
  const project = projectOf({
    transformations: [split],
    validations: [{ id: 'not_null', column: 'age', include: 'train', on_failure: 'quarantine' }],
    report: { json: 'out/report.json' },
  });
  const expected = [
    'out/report.json',
    'out/test.csv',
    'out/train.csv',
    'out/train_rejected.csv',
    'out/wards.csv',
  ];
  expect((await project.outputs()).sort()).toEqual(expected);
  expect((await project.run()).outputs.toSorted()).toEqual(expected);
  expect(project.files('out').map((name) => `out/${name}`)).toEqual(expected);
});

test('in a stage that writes one file, a table that is only looked up in is left out afterwards', async () => {
  const project = projectOf({
    transformations: [join, { id: 'select', columns: ['id', 'name'] }, { id: 'head', n: 1 }],
    validations: [{ id: 'not_null', column: 'id' }],
    write: { path: 'joined.csv' },
  });
  await project.run();
  expect(project.text('joined.csv')).toBe('id,name\n1,Cardiology\n');
});

test('where that table is written too, later steps apply to it', async () => {
  const project = projectOf({ transformations: [join, { id: 'drop', columns: ['name'] }] });
  await project.run();
  expect(project.text('out/wards.csv')).toBe('ward\nA\nB\n');
});

test('write chooses its tables with include', async () => {
  expect(
    await projectOf({ transformations: [split], write: { path: 'x.csv', include: 'train' } }).outputs(),
  ).toEqual(['x.csv']);
});

test('rows that load.schema rejects are written as they came, and no later step touches them', async () => {
  const project = projectOf({
    load: { path: 'visits.csv', schema: { columns: { age: { dtype: 'int64', on_failure: 'quarantine' } } } },
    transformations: [{ id: 'select', columns: ['id'] }],
  });
  const { reports } = await project.run();
  expect(project.text('out/visits.csv')).toBe('id\n1\n3\n4\n');
  expect(project.text('out/visits_rejected.csv')).toMatch(/^id,.*,_errors\n2,9990000026,.*age: .*\n$/);
  expect(reports[0].tables).toMatchObject([{ rows: 4, kept: 3, quarantined: 1 }]);
});

test.each([
  [{ transformations: [{ ...split, left_split_key: 'wards' }] }, /would overwrite the table "wards"/],
  [{ transformations: [{ ...join, other: 'ward' }] }, /no table "ward" \(did you mean "wards"/],
  [{ transformations: [{ id: 'head', include: '*' }] }, /not a regular expression/],
  [
    { transformations: [{ id: 'head', inclde: 'visits' }] },
    /unknown option "inclde" \(did you mean "include"/,
  ],
  [{ transformations: [{ id: 'filtr' }] }, /did you mean "filter"/],
  [{ transformations: [{ id: 'not_null', column: 'id' }] }, /belongs under "validations"/],
  [
    { validations: [{ id: 'not_null', column: 'ward', on_failure: 'quarantine' }], write: undefined },
    /no "write"/,
  ],
])('%j is a mistake', async (stage, expected) => {
  const { kind, message } = await projectOf(stage).failure();
  expect([kind, message]).toEqual(['configuration', expect.stringMatching(expected)]);
});
