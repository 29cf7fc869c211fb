import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith } from '../support/folder.js';
import { dvcProject } from './dvc-project.js';

const bothSites = ['foreach_pipeline@north', 'foreach_pipeline@south'];
const chain = ['advanced_pipeline', 'apply_scaler', 'fit_scaler', 'join_wards'];

function examples() {
  const folder = folderWith();
  cpSync('examples', folder, {
    recursive: true,
    filter: (path) => !/[\\/](out|\.dvc|dvc\.lock)$/.test(path),
  });
  return dvcProject(folder);
}

test('dvc repro reruns just the stages that use what changed', () => {
  const project = examples();
  expect(project.repro()).toEqual(
    expect.arrayContaining([...bothSites, ...chain, 'demo_pipeline', 'timeseries_pipeline']),
  );
  expect(project.repro()).toEqual([]);

  project.edit('data/beds.csv', 'Alder,18', 'Alder,19');
  expect(project.repro()).toEqual(['demo_pipeline']);
  expect(project.read('out/occupancy.csv')).toContain('monday,19,12,25,56');

  project.edit('data/wards.csv', 'cardiology,24', 'cardiology,30');
  expect(project.repro()).toEqual(['apply_scaler', 'fit_scaler', 'join_wards']);

  project.edit('params.yaml', 'adult_age: 18', 'adult_age: 65');
  expect(project.repro()).toEqual(bothSites);

  project.edit('params.yaml', 'weeks: 1', 'weeks: 2');
  expect(project.repro()).toEqual(['timeseries_pipeline']);

  project.edit('params.yaml', 'seed: 42', 'seed: 7');
  expect(project.repro()).toEqual(chain);

  project.edit('src/demo.ts', 'strict: true', 'strict: false');
  expect(project.repro()).toEqual(['demo_pipeline']);

  project.edit('src/bands.ts', 'width = 20', 'width = 5');
  expect(project.repro()).toEqual(bothSites);

  project.write({ 'data/visits/east.csv': project.read('data/visits/north.csv') });
  project.edit('params.yaml', 'sites: [north, south]', 'unused: 1\nsites: [north, south, east]');
  expect(project.repro()).toEqual(['foreach_pipeline@east']);
});

test('dvc exp run -S changes a value, and a path', () => {
  const project = examples();
  project.commit();
  project.run('dvc', 'exp', 'run', '-S', 'results=trial', '-S', 'split.size=0.5', '-S', 'adult_age=200');
  expect(project.read('trial/adults/north.csv').trim().split('\n')).toHaveLength(1);
  expect([project.has('trial/scaled/test.csv'), project.has('out/scaled/test.csv')]).toEqual([true, false]);
  project.run('dvc', 'exp', 'run', 'foreach_pipeline', '-S', 'adult_age=0');
  expect(project.read('trial/adults/north.csv').trim().split('\n')).toHaveLength(21);
});
