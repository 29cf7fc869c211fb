import { expect, test } from 'vitest';
import { dvcProject } from '../interop/dvc-project.js';
import { databaseOn } from './servers.js';
import { projectAt } from './stages.js';

test("DVC's run cache never stands in for a write", () => {
  const { url, sql } = databaseOn('postgres');
  const write = { connection: 'ward', table: 't', if_exists: 'replace', receipt: 'receipt.json' };
  const project = dvcProject(
    projectAt(url, { s: { load: { path: 'rows.csv' }, write } }, { 'rows.csv': 'id\n1\n' }).folder,
  );
  project.run('dvc', 'config', '--local', 'db.ward.url', url);
  project.run('stagerun', 'update-all', '-y');
  const tableAfter = (id) => {
    project.write({ 'rows.csv': `id\n${id}\n` });
    project.run('dvc', 'repro');
    return sql('TABLE t').flat().join();
  };
  expect([1, 2, 1].map(tableAfter)).toEqual(['1', '2', '1']);
  expect(project.repro()).toEqual([]);

  // What `persist: true` is there to prevent.
  project.write({ 'dvc.yaml': project.read('dvc.yaml').replace('persist: true', 'persist: false') });
  expect(project.attempt('stagerun', 'run', 's')).toEqual({
    status: 2,
    output: expect.stringContaining('persist'),
  });
  project.edit('dvc.yaml', 'run s', 'run s --skip-validation');
  expect([1, 2, 1].map(tableAfter)).toEqual(['1', '2', '2']);
});
