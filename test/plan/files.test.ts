import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

const csv = 'a\n1\n';
const copying = (load, write = { path: 'out/${key}.csv' }) => ({ s: { load, write } });
const mistakesOf = async (project) => lines((await project.check()).errors).join('\n');

test('the matches of a glob are sorted by code point, and keyed by their stems', async () => {
  const project = projectWith(copying({ path: 'in (new)/*' }), {
    'in (new)/b.csv': csv,
    'in (new)/B.tsv': csv,
    'in (new)/a.1.csv': csv,
    'in (new)/.gitignore': '',
    'in (new)/~$b.xlsx': '',
  });
  expect(await project.outputs()).toEqual(['out/B.csv', 'out/a.1.csv', 'out/b.csv']);
});

test('a file that DVC has not pulled is not left out of a glob', async () => {
  const project = projectWith(copying({ path: 'in/*.csv' }), { 'in/a.csv': csv, 'in/b.csv.dvc': '' });
  const { kind, message } = await project.failure();
  expect([kind, message]).toEqual(['run', expect.stringMatching(/"in\/b.csv" does not exist.*dvc pull/)]);
});

test('a glob matches what an earlier stage or another tool has not written yet', async () => {
  const project = projectWith(
    {
      ...copying({ path: 'mid/*.csv' }),
      first: { load: { path: ['visits.csv', 'wards.csv'] }, write: { path: 'mid/${key}.csv' } },
    },
    { 'dvc.yaml': 'stages:\n  fetch: {cmd: ./fetch.sh, outs: [mid/beds.csv]}\n' },
  );
  expect(await project.outputs()).toEqual(['out/beds.csv', 'out/visits.csv', 'out/wards.csv']);
  expect(await mistakesOf(project)).toBe('');
});

test('a name with brackets is a file if there is one', async () => {
  expect(await projectWith(copying({ path: 'a[1].csv' }), { 'a[1].csv': csv }).outputs()).toEqual([
    'out/a[1].csv',
  ]);
});

test.each([
  [{ '*vis*': 'v' }, ['out/v.csv', 'out/wards.csv']],
  [{ w: './wards.csv' }, ['out/visits.csv', 'out/w.csv']],
  [{ a: 'visits.csv', b: './visits.csv' }, ['out/a.csv', 'out/b.csv', 'out/wards.csv']],
  [{ a: 'vis*', b: 'vis*' }, ['out/a.csv', 'out/b.csv', 'out/wards.csv']],
  [{ '*vis*': 'a', b: 'visits.csv' }, ['out/a.csv', 'out/b.csv', 'out/wards.csv']],
  [{ 'vis*': 'v', 'war*': 'w', '*': 'other' }, ['out/v.csv', 'out/w.csv']],
])('key_map %j', async (key_map, expected) => {
  expect(await projectWith(copying({ path: '*.csv', key_map })).outputs()).toEqual(expected);
});

test.each(['arquero', 'duckdb'])('one file under two keys gives two tables, on %s', async (engine) => {
  const { s } = copying({ path: 'in.csv', key_map: { beds: 'in.csv', names: 'in.csv' } });
  const transformations = [
    { id: 'select', columns: 'beds', include: 'beds' },
    { id: 'select', columns: 'ward', include: 'names' },
  ];
  const project = projectWith({ s: { ...s, engine, transformations } }, { 'in.csv': 'ward,beds\nA,4\n' });
  await project.run();
  expect([project.text('out/beds.csv'), project.text('out/names.csv')]).toEqual(['beds\n4\n', 'ward\nA\n']);
});

test('key_map takes a name with brackets as it is', async () => {
  const stage = copying({ path: 'in/*.csv', key_map: { 'v[2024-01].csv': 'v' } });
  expect(await projectWith(stage, { 'in/v[2024-01].csv': 'a\n1\n' }).outputs()).toEqual(['out/v.csv']);
});

test.each([
  [
    'two files with one key',
    copying({ path: ['visits.csv', 'old/visits.csv'] }),
    /both be the table "visits"/,
  ],
  [
    'several tables and no key',
    copying({ path: '*.csv' }, { path: 'out/x.csv' }),
    /put \$\{key\} in the path/,
  ],
  [
    'an output that is an input',
    copying({ path: 'visits.csv' }, { path: './x/../visits.csv' }),
    /also an input/,
  ],
  [
    'an output that a rerun would read',
    copying({ path: 'old/*.csv' }, { path: 'old/new.csv' }),
    /it matches "old\/\*.csv"/,
  ],
  [
    'items with one output',
    { s: { ...copying({ path: 'visits.csv' }).s, foreach: [1, 2] } },
    /put \$\{item\} in the path/,
  ],
  [
    'a report on an output',
    { s: { ...copying({ path: 'visits.csv' }).s, report: { failures: 'out/visits.csv' } } },
    /two outputs/,
  ],
  ['a glob with no match', copying({ path: 'none/*.csv' }), /no file matches/],
  ['a misspelt input', copying({ path: 'vists.csv' }), /did you mean "visits.csv"/],
])('%s is an error', async (_, params, expected) => {
  expect(await mistakesOf(projectWith(params, { 'old/visits.csv': csv }))).toMatch(expected);
});

test('an input is not overwritten through a linked folder', async () => {
  const project = projectWith(copying({ path: 'in/a.csv' }, { path: 'link/a.csv' }), { 'in/a.csv': csv });
  symlinkSync('in', join(project.folder, 'link'));
  expect(await mistakesOf(project)).toMatch(/also an input/);
});
