import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { parse } from 'yaml';
import { stagerun } from '../support/cli.js';
import { folderWith, textIn } from '../support/folder.js';
import { windowsProject } from './wine.js';

const csv = 'a\n1\n';
const copying = (from, to, more = {}) => ({ load: { path: from }, write: { path: to }, ...more });
const diagnosticsOf = (project) =>
  JSON.parse(project.attempt('stagerun check --json').stdout).diagnostics.map(
    ({ severity, message }) => `${severity}: ${message}`,
  );

test('an earlier output is not taken for a folder, and a folder is', () => {
  const project = windowsProject({
    'params.yaml': { s: copying('in.csv', 'old.csv'), t: copying('in.csv', 'folder.csv') },
    'in.csv': csv,
    'old.csv': 'old',
    'folder.csv/kept': '',
  });
  expect(diagnosticsOf(project)).toEqual(['error: an output cannot be written to "folder.csv"']);
});

describe('letter case', () => {
  test('the tables North and north are not written to one file', () => {
    const load = { path: ['a.csv', 'b.csv'], key_map: { 'a.csv': 'North', 'b.csv': 'north' } };
    const project = windowsProject({
      'params.yaml': { s: { load, write: { path: 'out/${key}.csv' } } },
      'a.csv': csv,
      'b.csv': csv,
    });
    expect(project.attempt('stagerun run s')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/"out\/North.csv" and "out\/north.csv".*letter case/),
    });
    expect(project.has('out')).toBe(false);
  });

  test.each(['profile v.csv', 'validate v.csv --schema s.yaml'])(
    '%s does not write over its input',
    (line) => {
      const project = windowsProject({ 'v.csv': csv, 's.yaml': 'columns: {a: {}}' });
      expect(project.attempt(`stagerun ${line} --html V.csv`).stderr).toContain('would replace "v.csv"');
      expect([project.files(), project.text('v.csv')]).toEqual([['s.yaml', 'v.csv'], csv]);
    },
  );

  test("no output replaces an input, the params file or another stage's output", () => {
    const project = windowsProject({
      'params.yaml': {
        input: copying('data/in.csv', 'data/IN.csv'),
        params: copying('a.csv', 'x.csv', { report: { json: 'Params.yaml' } }),
        glob: copying('raw/*.csv', 'RAW/all.csv'),
        first: copying('a.csv', 'out/é.csv'),
        second: copying('a.csv', 'OUT/É.csv'),
      },
      'a.csv': csv,
      'data/in.csv': csv,
      'raw/in.csv': csv,
    });
    expect(diagnosticsOf(project)).toEqual([
      'error: the output "data/IN.csv" is also an input',
      'error: an output cannot be written to "Params.yaml"',
      'error: the output "RAW/all.csv" is also an input: it matches "raw/*.csv"',
      'error: stages "first" and "second" both write "OUT/É.csv"',
    ]);
  });

  test('a stage runs after the one that writes its input, and reads it once', () => {
    const project = windowsProject({
      'params.yaml': {
        byName: copying('MID/A.csv', 'named.csv'),
        byGlob: copying('Mid/*.csv', 'matched.csv'),
        first: copying('in.csv', 'mid/a.csv'),
      },
      'in.csv': csv,
      'mid/A.csv': 'a\n0\n',
    });
    expect(project.run('stagerun run --all').stderr).toContain(
      '"MID/A.csv" and "mid/a.csv" differ only in letter case',
    );
    expect([project.text('named.csv'), project.text('matched.csv')]).toEqual([csv, csv]);
  });

  test('a glob matches what it does on Linux, and says what it leaves out', () => {
    const project = windowsProject({
      'params.yaml': { s: copying('in/*.csv', 'out/${key}.csv') },
      'in/a.csv': csv,
      'in/B.CSV': csv,
    });
    expect(project.run('stagerun run s').stderr).toContain('"in/*.csv" leaves out "in/B.CSV"');
    expect(project.files('out')).toEqual(['a.csv']);
  });
});

describe('backslashes', () => {
  test("they separate folders, and the entry is Linux's, with /", () => {
    const files = {
      'params.yaml': String.raw`raw: data\raw
s:
  load: {path: ['data\*.csv', '$(raw)\b.csv'], schema: 'lib\s.yaml'}
  transformations: [{id: custom, import_from: '.\lib\f.js#same'}]
  validations: [{id: lookup, column: a, path: 'lib\codes.csv'}]
  write: {path: 'out\tables/$(key).csv'}
  report: {metrics: 'out\m.json'}
  extra_deps: lib\more.txt`,
      'data/a.csv': csv,
      'data/raw/b.csv': csv,
      'lib/s.yaml': 'columns: {a: {}}',
      'lib/f.js': 'export const same = (table) => table;',
      'lib/codes.csv': csv,
    };
    const project = windowsProject(files);
    project.run('stagerun update-all -y');
    project.run('stagerun run s');
    expect(project.files('out')).toEqual(['m.json', 'tables', 'tables/a.csv', 'tables/b.csv']);
    expect(project.text('dvc.yaml')).not.toContain('\\');
    const linux = folderWith(files);
    expect(stagerun(linux, ['update-all', '-y']).status).toBe(0);
    expect(project.text('dvc.yaml')).toBe(textIn(linux, 'dvc.yaml'));
  });

  test('one before a placeholder gets a message', () => {
    const project = windowsProject({
      'params.yaml': { s: copying('a.csv', 'out\\${key}.csv') },
      'a.csv': csv,
    });
    expect(project.attempt('stagerun run s')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('write / between folders'),
    });
  });

  test('an entry that has them still runs, and an update gives it /', () => {
    const entry = { cmd: 'stagerun run s', deps: ['data\\a.csv'], params: ['s'], outs: ['out\\a.csv'] };
    const project = windowsProject({
      'params.yaml': { s: copying('data\\a.csv', 'out\\a.csv') },
      'dvc.yaml': { stages: { s: entry } },
      'data/a.csv': csv,
    });
    project.run('stagerun run s');
    project.run('stagerun update-all -y');
    expect(parse(project.text('dvc.yaml')).stages.s).toMatchObject({
      deps: ['data/a.csv'],
      outs: ['out/a.csv'],
    });
  });
});

test.each(['arquero', 'duckdb'])(
  'another drive and a network share are read and written, on %s',
  (engine) => {
    const { WINEPREFIX } = inject('wine').env;
    const share = folderWith({ 'in/a.csv': csv, 'in [1]/b.csv': csv });
    mkdirSync(join(WINEPREFIX, 'dosdevices/unc/server'), { recursive: true });
    symlinkSync(share, join(WINEPREFIX, 'dosdevices/unc/server', engine));
    symlinkSync(share, join(WINEPREFIX, 'drive_c', engine));
    const from = (top, to) =>
      copying([`${top}\\in\\*.csv`, `${top}\\in [1]\\b.csv`], `${top}/${to}/\${key}.csv`);
    const project = windowsProject({
      'params.yaml': { drive: from(`C:\\${engine}`, 'drive'), share: from(`\\\\server\\${engine}`, 'share') },
    });
    project.run(`stagerun run --all --engine ${engine}`);
    for (const name of ['drive/a.csv', 'drive/b.csv', 'share/a.csv', 'share/b.csv'])
      expect(textIn(share, name)).toBe(csv);
  },
);

test('a name that Windows does not allow is refused', () => {
  const names = ['09:00.csv', 'NUL.csv', 'com1/a.csv', 'out./a.csv'];
  const project = windowsProject({
    'params.yaml': Object.fromEntries(names.map((name, index) => [`s${index}`, copying('a.csv', name)])),
    'a.csv': csv,
  });
  expect(diagnosticsOf(project)).toEqual(
    names.map((name) => `error: an output cannot be written to "${name}"`),
  );
  expect(project.attempt('stagerun profile a.csv --html 09:00.html').stderr).toContain(
    'Windows allows no ":"',
  );
  expect(project.files()).toEqual(['a.csv', 'params.yaml']);
});
