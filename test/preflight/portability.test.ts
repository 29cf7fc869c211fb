import { expect, test } from 'vitest';
import { stagerun } from '../support/cli.js';
import { projectWith } from '../support/project.js';

const csv = 'a\n1\n';
const copying = (from, to, more = {}) => ({ load: { path: from }, write: { path: to }, ...more });
const load = { path: ['visits.csv', 'wards.csv'], key_map: { visits: 'North', wards: 'north' } };

test.runIf(process.platform === 'linux').each([
  [{ s: { load, write: { path: '${key}.csv' } } }, '"north.csv" and "North.csv" differ only in letter case'],
  [{ s: copying('visits.csv', 'Visits.csv') }, '"visits.csv" and "Visits.csv" differ only in letter case'],
  [{ s: copying('in/*.csv', 'IN/b.csv') }, '"in" and "IN" differ only in letter case'],
  [
    { s: copying('visits.csv', 'a.csv', { report: { json: 'Params.yaml' } }) },
    '"params.yaml" and "Params.yaml" differ only in letter case',
  ],
  [
    { s: copying('visits.csv', 'é.csv'), t: copying('visits.csv', 'É.csv') },
    '"É.csv" and "é.csv" differ only in letter case',
  ],
  [{ s: copying('visits.csv', '09:00.csv') }, 'the output "09:00.csv" could not be written on Windows'],
  [
    { s: copying('visits.csv', '${item}.csv', { foreach: ['a\\b'], report: { json: '${item}.json' } }) },
    'the output "a\\b.csv" has a backslash, which separates folders only on Windows',
  ],
])('on Linux %j runs, with a warning', async (params, message) => {
  const project = projectWith(params, { 'in/a.csv': csv });
  const { errors, warnings } = await project.check();
  expect([errors, warnings.map((each) => each.message)]).toEqual([[], [message]]);
  expect((await project.run()).outputs.every(project.has)).toBe(true);
});

test.runIf(process.platform === 'linux')('so does a page that is named like its input', () => {
  const { status, stderr } = stagerun(projectWith({}).folder, [
    'profile',
    'wards.csv',
    '--html',
    'Wards.csv',
  ]);
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining('on Windows and macOS the page would replace'),
  ]);
});
