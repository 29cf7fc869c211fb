// Projects with Python in them, under `stagerun update-all -y && dvc repro`.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { folderWith } from '../support/folder.js';
import { dvcProject } from './dvc-project.js';
import { peerEnvironment } from './peers.js';

/** They are GPL, so the project never holds them. */
function downloadExamples() {
  const cwd = folderWith();
  const pip = ['download', '--quiet', '--no-deps', '--no-binary=dvc-stage', 'dvc-stage==1.1.0'];
  execFileSync('python', ['-m', 'pip', ...pip], { cwd, env: peerEnvironment() });
  execFileSync('tar', ['-xzf', 'dvc_stage-1.1.0.tar.gz'], { cwd });
  return join(cwd, 'dvc_stage-1.1.0/examples');
}

function copyOf(source: string) {
  const folder = folderWith();
  cpSync(source, folder, { recursive: true, filter: (path) => !/\/(\.dvc|out)$/.test(path) });
  return { folder, ...dvcProject(folder) };
}

/** Each output's cells, with numbers as numbers: pandas writes 1.0 where we write 1. */
function outputsOf({ folder, read }) {
  const names = readdirSync(join(folder, 'outdir')).filter((name) => name.endsWith('.csv'));
  const cast = (cell) => (/^-?\d+(\.\d+)?$/.test(cell) ? Number(cell) : cell);
  return Object.fromEntries(names.map((name) => [name, parse(read(`outdir/${name}`), { cast })]));
}

/** pandas writes an unnamed index as a column with no name. We leave out row numbers, and call any other "index". */
function withOurIndex([[first, ...names], ...rows]) {
  if (first !== '') return [[first, ...names], ...rows];
  const isRowNumbers = rows.every(([label]) => Number.isInteger(label));
  return isRowNumbers ? [names, ...rows.map((row) => row.slice(1))] : [['index', ...names], ...rows];
}

test("dvc-stage's own examples give its values, with no file edited", () => {
  const examples = downloadExamples();
  const theirs = copyOf(examples);
  // dvc-stage imports only what is installed.
  theirs.run('env', 'PYTHONPATH=src', 'dvc-stage', 'update-all', '-y');
  theirs.run('env', 'PYTHONPATH=src', 'dvc', 'repro');
  const expected = Object.entries(outputsOf(theirs)).map(([name, rows]) => [name, withOurIndex(rows)]);
  expect(expected).toHaveLength(8);

  const ours = copyOf(examples);
  ours.commit();
  ours.run('stagerun', 'update-all', '-y');
  expect(ours.read('dvc.yaml')).not.toContain('cmd: dvc-stage');
  expect(ours.repro()).toHaveLength(6);
  expect(outputsOf(ours)).toEqual(Object.fromEntries(expected));
  expect(ours.run('git', 'diff', '--name-only')).toBe('dvc.yaml\n');
  expect(ours.repro()).toEqual([]);
});

test('examples/python runs, and again when its module changes', () => {
  const project = copyOf('examples/python');
  project.run('stagerun', 'update-all', '-y');
  expect(project.repro()).toEqual(['overnight', 'weekly']);
  expect(project.read('out/stays.csv')).toContain('\n0005,Birch,2024-01-12,2024-01-19,1380.25,7,true\n');
  expect(project.read('out/stays_rejected.csv')).toMatch(/^stay,.*\n0006,.*\n$/);
  expect(project.read('out/weekly.csv')).toMatch(
    /^admitted,cost,nights\n2024-01-07.*,1551.25,7\n2024-01-14.*,1835.75,9\n2024-01-21.*,305.75,1\n$/,
  );

  project.edit('src/stays.py', '>= long_from', '> long_from');
  expect(project.repro()).toEqual(['overnight', 'weekly']);
  expect(project.read('out/stays.csv')).toContain(',7,false\n');
});
