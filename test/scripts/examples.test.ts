import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { proposeUpdate } from '../../src/dvc/update.js';
import { silentLog } from '../../src/log.js';
import { openPlanner } from '../../src/run/open-planner.js';
import { stagerun } from '../support/cli.js';
import { folderWith, textIn } from '../support/folder.js';

const plannerOf = (path) => openPlanner(path, () => import('../../src/index.js'));

test('examples/dvc.yaml is what update-all writes', async () => {
  const { before, after } = await proposeUpdate(plannerOf('examples/params.yaml'), undefined, silentLog);
  expect(before).toBe(after);
});

test.each(['arquero', 'duckdb'])('the tests of the examples pass on %s, with no input', (engine) => {
  const folder = folderWith();
  for (const name of [
    'params.yaml',
    'params.test.yaml',
    'src',
    'fixtures',
    'data/nhs/ward_codes.csv',
    'data/nhs/audit.csv',
  ])
    cpSync(join('examples', name), join(folder, name), { recursive: true });
  const { status, stdout, stderr } = stagerun(folder, ['test', '--engine', engine]);
  expect([status, stderr]).toEqual([0, '']);
  for (const stage of plannerOf('examples/params.yaml').params.stageNames)
    expect(stdout).toContain(`ok    ${stage}`);
});

test('params.example.yaml runs', () => {
  const folder = folderWith({ 'params.yaml': readFileSync('params.example.yaml') });
  cpSync('examples/data', join(folder, 'examples/data'), { recursive: true });
  const { status, stderr } = stagerun(folder, ['run', '--all']);
  expect([status, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
  expect(textIn(folder, 'examples/out/example/costs/north.csv')).toMatch(/^ward,cost\n/);
});
