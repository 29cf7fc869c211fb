import { expect, test } from 'vitest';
import { windowsProject } from './wine.js';

test('diff finds the stage of a path in any spelling, and says when it needs Git', () => {
  const validations = [
    { id: 'unique', column: 'id' },
    { id: 'not_null', column: 'name', sensitive: true },
  ];
  const project = windowsProject({
    'params.yaml': { s: { load: { path: 'in.csv' }, validations, write: { path: 'out/a.csv' } } },
    'in.csv': 'id,name\n1,Quill\n',
    'out/a.csv': 'id,name\n1,Rook\n',
  });
  const { stdout } = project.run('stagerun diff in.csv OUT\\A.csv --engine duckdb');
  expect(stdout).toContain('1 changed, by id');
  expect(stdout).not.toMatch(/Quill|Rook/);
  expect(project.attempt('stagerun diff out\\a.csv --rev HEAD').stderr).toContain('--rev needs Git');
});
