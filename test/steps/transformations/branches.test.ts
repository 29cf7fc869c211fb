import { describe, expect, test } from 'vitest';
import { transformations } from '../../../src/steps/transformations/registry.js';
import { projectWith } from '../../support/project.js';

const files = { 'a.csv': 'id,ward,y\n1,A,0\n2,B,1\n3,A,1\n' };
const stage = (steps, more = {}, other = {}) =>
  projectWith(
    { s: { load: { path: 'a.csv' }, transformations: steps, write: { path: 'out/${key}.csv' }, ...more } },
    { ...files, ...other },
  );

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  test('one load gives X, y and a summary, and the source stays', async () => {
    const project = stage([
      { id: 'drop', columns: ['y'], new_key: 'X' },
      { id: 'select', args: ['y'], include: 'a', new_key: 'y' },
      { id: 'copy', include: 'a', new_key: 'by_ward' },
      { id: 'groupby', keys: ['ward'], include: 'by_ward' },
      { id: 'count', include: 'by_ward' },
    ]);
    await project.run('s', { engine });
    expect(['a', 'X', 'y', 'by_ward'].map((key) => project.text(`out/${key}.csv`))).toEqual([
      files['a.csv'],
      'id,ward\n1,A\n2,B\n3,A\n',
      'y\n0\n1\n1\n',
      'ward,count\nA,2\nB,1\n',
    ]);
  });

  test.each([undefined, ['a', 'wards']])(
    'a join reads its other table, with include: %s',
    async (include) => {
      const project = stage([{ id: 'join', other: 'wards', on: 'ward', new_key: 'named', include }], {
        load: { path: ['a.csv', 'wards.csv'] },
      });
      await project.run('s', { engine });
      expect(project.text('out/named.csv')).toMatch(/^id,ward,y,name\n1,A,0,Cardiology\n/);
      expect(project.text('out/a.csv')).toBe(files['a.csv']);
    },
  );
});

test('a step takes new_key, unless it names several results itself', () => {
  const lacking = transformations.filter(({ options }) => !('new_key' in options));
  expect(lacking.filter(({ id }) => !id.endsWith('split'))).toEqual([]);
  expect(lacking.map(({ id }) => id)).toContain('split');
});

test("copy with no new_key changes nothing, as pandas' does, and says so", async () => {
  const project = stage([{ id: 'copy', deep: true }]);
  expect((await project.run()).outputs).toEqual(['out/a.csv']);
  expect(project.warnings.map(({ message }) => message)).toEqual(['copy does nothing without "new_key"']);
});

test('output_schema is for the result alone', async () => {
  const output_schema = { strict: true, columns: { y: { dtype: 'int64' } } };
  const project = stage([{ id: 'select', columns: ['y'], new_key: 'y', output_schema }]);
  expect((await project.run()).outputs).toEqual(['out/a.csv', 'out/y.csv']);
});

const branch = { id: 'select', columns: ['y'], new_key: 'y' };
test.each([
  [[branch, { id: 'head', new_key: 'z' }], 'selects the tables "a", "y"'],
  [[{ id: 'copy', new_key: 'a' }], 'would overwrite the table "a"'],
  [[{ id: 'head', newkey: 'z' }], 'did you mean "new_key"?'],
  [[branch, { id: 'select', columns: ['ward'], include: 'y' }], '"ward"'],
])('check finds the mistake in %j', async (steps, expected) => {
  const { errors } = await stage(steps).check();
  expect(errors.map(({ message, hint }) => `${message} ${hint}`)).toEqual([
    expect.stringContaining(expected),
  ]);
});

test('key and new_key reach a function of your own, and make no branch', async () => {
  const project = stage(
    [{ id: 'custom', import_from: './f.js#f', key: 'k', new_key: 'n' }],
    {},
    {
      'f.js': 'export const f = (table, { key, new_key }) => [{ key, new_key }];',
    },
  );
  expect((await project.run()).outputs).toEqual(['out/a.csv']);
  expect(project.text('out/a.csv')).toBe('key,new_key\nk,n\n');
});
