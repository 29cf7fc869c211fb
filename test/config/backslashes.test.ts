import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { stagerun } from '../support/cli.js';
import { lines } from '../support/problems.js';
import { projectWith } from '../support/project.js';

const csv = 'a\n1\n';
const copying = (from, to, more = {}) => ({ s: { load: { path: from }, write: { path: to }, ...more } });

test('an entry has / in every path, and keeps its placeholders', () => {
  const project = projectWith(
    {
      name: 'a',
      ...copying('in\\sub/${name}.csv', 'out\\sub/${name}.csv', {
        transformations: [{ id: 'column_transformer_fit', transformers: [], dump_to_file: 'fits\\f.json' }],
        report: { html: 'out\\r.html' },
        dvc_stage_args: { 'log-file': 'logs\\s.log' },
        extra_deps: 'in\\more.txt',
        extra_outs: [{ 'out\\more.txt': { cache: false } }],
        extra_stage_fields: { desc: 'a\\b', plots: ['out\\p.csv'], params: [{ 'conf\\p.yaml': ['x'] }] },
      }),
    },
    { 'in/sub/a.csv': csv },
  );
  const { stdout, stderr } = stagerun(project.folder, ['get-config', 's']);
  expect(parse(stdout)?.stages.s, stderr).toEqual({
    cmd: 'stagerun --log-file logs/s.log run s',
    deps: ['in/sub/${name}.csv', 'in/more.txt'],
    params: ['s', 'name', { 'conf/p.yaml': ['x'] }],
    outs: ['out/sub/${name}.csv', 'fits/f.json', 'out/r.html', { 'out/more.txt': { cache: false } }],
    plots: ['out/p.csv'],
    desc: 'a\\b',
  });
});

test.each([
  ['in\\*.csv', ['out/a.csv', 'out/b[1].csv']],
  ['in\\[a].csv', ['out/a.csv']],
  ['in/b\\[1\\]*.csv', ['out/b[1].csv']],
])('the glob %s', async (glob, expected) => {
  const project = projectWith(copying(glob, 'out/${key}.csv'), { 'in/a.csv': csv, 'in/b[1].csv': csv });
  expect(await project.outputs()).toEqual(expected);
});

test.skipIf(process.platform === 'win32')('an input may have a backslash in its own name', async () => {
  const project = projectWith(copying('in\\a.csv', 'b.csv'), { 'in\\a.csv': csv });
  await project.run();
  expect(project.text('b.csv')).toBe(csv);
});

test.each([
  ['visits.csv', 'out\\${key}.csv', '${key}'],
  ['visits.csv', 'out\\$(key).csv', '$(key)'],
  ['${top}\\${top}.csv', 'a.csv', '${top}'],
])('from %s to %s is a mistake', async (from, to, placeholder) => {
  const { errors } = await projectWith({ top: 'x', ...copying(from, to) }).check();
  expect(lines(errors).join('\n')).toContain(`the backslash before ${placeholder} makes it plain text`);
});

test.each([
  ['out/\\${key}.csv', 'out/${key}.csv'],
  ['a\\${unknown}.csv', 'a${unknown}.csv'],
])('%s is an escape', async (to, expected) => {
  const project = projectWith(copying('visits.csv', to));
  expect((await project.run()).outputs).toEqual([expected]);
});

test('a module may be named with backslashes', async () => {
  const transformations = [{ id: 'custom', import_from: String.raw`.\lib\f.js#first` }];
  const project = projectWith(
    { s: { load: { path: 'visits.csv' }, transformations, write: { path: 'out.csv' } } },
    { 'lib/f.js': "export const first = (table) => table.select('id').slice(0, 1);" },
  );
  await project.run();
  expect(project.text('out.csv')).toBe('id\n1\n');
});
