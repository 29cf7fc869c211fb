// What needs no Python. test/interop/pandera-in-python.test.ts runs such schemas.
import { expect, test } from 'vitest';
import { filesRead } from '../../../src/plan/plan.js';
import { stagerun } from '../../support/cli.js';
import { projectWith } from '../../support/project.js';

const files = { 'models.py': 'import rules\nraise SystemExit\nclass Visits: pass\n', 'rules.py': '' };
const schema = { import_from: 'models.Visits' };
const projectOf = (stage) => projectWith({ s: { load: { path: 'visits.csv' }, ...stage } }, files);

test('a plan depends on the module, and does not run it', async () => {
  const project = projectOf({ validations: [{ id: 'validate_pandera_schema', schema }] });
  const { plans } = await (await project.planner()).plan('s');
  expect(plans.flatMap(filesRead).map(({ name }) => name)).toEqual(['visits.csv', 'models.py', 'rules.py']);
});

test('"check" allows for a column that it may add, and finds a missing name', () => {
  const transformations = [{ id: 'select', columns: ['added'], input_schema: schema }];
  expect(stagerun(projectOf({ transformations, write: { path: 'out.csv' } }).folder, ['check']).status).toBe(
    0,
  );
  const validations = [{ id: 'validate_schema', import_from: 'models.Visit' }];
  expect(stagerun(projectOf({ validations }).folder, ['check']).stderr).toContain('does not define "Visit"');
});

test('what must read the schema refuses it', () => {
  const { folder } = projectOf({ validations: [{ id: 'validate_schema', schema: { extends: schema } }] });
  for (const args of [['check'], ['synthesize', 'models.Visits']])
    expect(stagerun(folder, args).stderr).toMatch(/models.Visits is in Python[\s\S]*to_yaml/);
});
