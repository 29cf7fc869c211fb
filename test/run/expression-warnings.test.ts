import { expect, test } from 'vitest';
import { silentLog } from '../../src/log.js';
import { explainStage } from '../../src/run/explain.js';
import { previewStage } from '../../src/run/preview.js';
import { projectWith } from '../support/project.js';

const files = { 'stays.csv': 'ward,came,left\nA,2023-12-02,2023-12-03\nB,2023-04-02,2023-04-12\n' };
const params = `s:
  load: {path: stays.csv}
  transformations:
    - id: derive
      values:
        winter: d => op.month(d.came) == 12
        long: d => d.left - d.came > 7
    - {id: filter, criteria: "d => op.any(d.ward == 'A')"}
  validations:
    - {id: assert, expr: "d => d.left - d.came >= 1"}
    - {id: not_null, columns: [ward, came], when: "d => op.quarter(d.came) == 4"}
  write: {path: out.csv}
`;
const linesOf = (warnings) => warnings.map(({ position }) => position.line).sort((a, b) => a - b);

test.each(['arquero', 'duckdb'])('a run on %s gives each warning once, at its line', async (engine) => {
  const project = projectWith(params, files);
  await project.run('s', { engine });
  expect(linesOf(project.warnings)).toEqual([6, 7, 8, 10, 11]);
});

test.each([previewStage, explainStage])('so does %o', async (command) => {
  const warnings = [];
  const log = { ...silentLog, warn: (problem) => warnings.push(problem) };
  await command(projectWith(params, files).planner(), 's', { log }, async () => {});
  expect(linesOf(warnings)).toEqual([6, 7, 8, 10, 11]);
});

test('check gives those whose types it knows', async () => {
  expect(linesOf((await projectWith(params, files).check()).warnings)).toEqual([6, 8, 11]);
  const typed = params.replace('stays.csv}', 'stays.csv, dtype: {came: date, left: date}}');
  expect(linesOf((await projectWith(typed, files).check()).warnings)).toEqual([6, 7, 8, 10, 11]);
});

const any = 'd => op.any(d.ward == "A")';
const december = 'op.month(d.came) == 12';

test.each([
  { transformations: [{ id: 'rollup', values: { v: any } }] },
  { transformations: [{ id: 'pivot', keys: 'ward', values: { v: any } }] },
  { transformations: [{ id: 'groupby', keys: [{ v: any }] }] },
  { transformations: [{ id: 'orderby', keys: [any] }] },
  { transformations: [{ id: 'derive', values: { v: { rolling: `op.some(${december})` } } }] },
  { transformations: [{ id: 'sample', size: 1, weight: `d => ${december} ? 2 : 1` }] },
  { transformations: [{ id: 'semijoin', other: 'stays', on: `(d, e) => d.ward == e.ward && ${december}` }] },
  { validations: [{ id: 'assert', expr: any }] },
  { validations: [{ id: 'assert', expr: 'd => op.any(d.ward != "C")', groupby: 'ward' }] },
  { load: { path: 'stays.csv', schema: { columns: { ward: {} }, checks: { assert: any } } } },
])('%j warns once', async (stage) => {
  const project = projectWith(
    { s: { load: { path: 'stays.csv' }, write: { path: 'out.csv' }, ...stage } },
    files,
  );
  await project.run();
  expect(project.warnings).toEqual([
    expect.objectContaining({
      message: expect.stringMatching(/op\.(any|month)/),
      position: expect.anything(),
    }),
  ]);
});
