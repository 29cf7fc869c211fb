import { expect, test } from 'vitest';
import { projectWith } from '../support/project.js';

const stage = (matrix, more = {}, top = {}) =>
  projectWith({
    ...top,
    s: { matrix, load: { path: 'visits.csv' }, write: { path: 'out/${item.ward}-${item.n}.csv' }, ...more },
  });

test('each combination runs with its own values, and ${key} is its name', async () => {
  const transformations = [
    { id: 'filter', criteria: "d => d.ward === '$(item.ward)'" },
    { id: 'head', n: '${item.n}' },
    { id: 'derive', values: { run: "'${key}'" } },
    { id: 'select', columns: ['id', 'run'] },
  ];
  const project = stage({ ward: '${wards}', n: [0, 1] }, { transformations }, { wards: ['A', 'B'] });
  expect((await project.run()).outputs).toEqual(
    ['A-0', 'A-1', 'B-0', 'B-1'].map((name) => `out/${name}.csv`),
  );
  expect([project.text('out/A-0.csv'), project.text('out/B-1.csv')]).toEqual(['id,run\n', 'id,run\n2,B-1\n']);
  expect((await project.run('s', { item: 'B-0' })).outputs).toEqual(['out/B-0.csv']);
});

const ten = [...Array(10).keys()];
test.each([
  [{}, {}, 'has no lists'],
  [{ ward: [], n: [1] }, {}, '"ward"'],
  [{ ward: 'A', n: [1] }, {}, 'must be a list'],
  [{ ward: [null], n: [1] }, {}, 'this item is empty'],
  [{ ward: ['a-b', 'a'], n: ['c', 'b-c'] }, {}, 'have the name "a-b-c"'],
  [{ wards: ['A'], n: [1] }, {}, 'did you mean "item.wards"?'],
  [{ ward: ['A'], n: [1] }, { foreach: [1] }, 'both "foreach" and "matrix"'],
  [{ ward: ['A'], n: [1, 2] }, { write: { path: '${key}.tsv' } }, 'put ${item.ward}-${item.n} in the path'],
  [{ a: ten, b: ten, c: ten, d: ten, e: ten, f: ten }, {}, 'limit of 100,000'],
])('the matrix %j with %j is a mistake', async (matrix, more, expected) => {
  const { errors } = await stage(matrix, more).check();
  expect(errors.map(({ message, hint }) => `${message} ${hint}`)).toEqual([
    expect.stringContaining(expected),
  ]);
});
