import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { silentLog } from '../../../src/log.js';
import { explainStage } from '../../../src/run/explain.js';
import { duckDb } from '../../support/duckdb.js';
import { projectWith } from '../../support/project.js';
import { expectRandomStagesToAgree } from '../random-stages.js';
import { runs } from './agreement.js';

test('random stages over random tables give the same tables and verdicts on both engines', () =>
  expectRandomStagesToAgree(duckDb, runs(30)));

test('explain gives the SQL of each step or why it has none, and writes nothing', async () => {
  const transformations = [
    { id: 'filter', criteria: 'd => d.ward != "it\'s"' },
    { id: 'custom', import_from: 'own.same' },
    { id: 'filter', criteria: 'd => op.match(d.ward, /(?<!x)A/, 0) != null' },
  ];
  const project = projectWith(
    { s: { load: { path: 'visits.csv' }, transformations, write: { path: 'out.csv' } } },
    { 'own.mjs': 'export const same = (table) => table;' },
  );
  const before = project.files();
  const steps = [];
  await explainStage(project.planner(), 's', { log: silentLog }, (step) => steps.push(step));
  expect(steps.map(({ inMemoryBecause }) => [...inMemoryBecause].join())).toEqual([
    '',
    '',
    'it is your own function',
    expect.stringContaining('lookbehind'),
    'out.csv is written by stagerun, because that is quicker for up to 5,000 rows',
  ]);
  expect(steps[1].sql.join('\n')).toMatch(/ward_\d+ = 'it''s'/);
  expect(project.files()).toEqual(before);
});

test.each([
  [{ path: 'new/out.csv' }, /^COPY \(.*out\.csv' \(FORMAT csv/s],
  [{ path: 'old.parquet' }, /^COPY \(.*old\.parquet' \(FORMAT parquet/s],
  [{ path: 'out.jsonl' }, /only for CSV and Parquet/],
  [{ path: 'out.txt', format: 'custom', import_from: 'own.fail' }, /your own function/],
])(
  'explain shows how a large table would be written to %j, and leaves the files alone',
  async (write, how) => {
    const project = projectWith(
      { s: { load: { path: 'many.csv' }, report: { json: 'report.json' }, write } },
      {
        'many.csv': `a,b\n${'1,x\n'.repeat(5001)}`,
        'old.parquet': 'as it was',
        'own.mjs': 'export const fail = () => { throw new Error("called"); };',
      },
    );
    const before = project.files();
    const steps = [];
    await explainStage(project.planner(), 's', { log: silentLog }, (step) => steps.push(step));
    const { label, sql, inMemoryBecause } = steps.at(-1);
    expect(label).toBe(`write ${write.path}`);
    expect([...sql, ...inMemoryBecause].at(-1)).toMatch(how);
    expect(project.files()).toEqual(before);
    expect(readFileSync(join(project.folder, 'old.parquet'), 'utf8')).toBe('as it was');
  },
);

test('where DuckDB is not installed, only the stages that need it fail', () => {
  const s = { load: { path: 'visits.csv' }, write: { path: 'out.csv' } };
  const { folder } = projectWith({ s }, { 'package.json': readFileSync('package.json') });
  cpSync('dist', join(folder, 'dist'), { recursive: true });
  const run = (...flags) =>
    spawnSync(process.execPath, ['dist/cli.cjs', 'run', 's', ...flags], { cwd: folder, encoding: 'utf8' });
  expect(run().status).toBe(0);
  expect(run('--engine', 'duckdb')).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('needs DuckDB, which is not installed'),
  });
});
