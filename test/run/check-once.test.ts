// A run follows the check that came before it, except where an earlier stage has since written its input.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { silentLog } from '../../src/log.js';
import { ColumnTrace } from '../../src/preflight/column-trace.js';
import { runStages } from '../../src/run/run-stages.js';
import { projectWith } from '../support/project.js';

const files = {
  'people.csv': 'name,age\nSmithson,4\n',
  'm.js': `import { writeFileSync } from 'node:fs';
    export const same = (table) => table;
    export function withSideFile(table, path) {
      writeFileSync(path, 'a\\n1\\n');
      writeFileSync(path.replace('mid.csv', 'side.csv'), 'old,fresh\\n1,2\\n');
    }`,
};
const first = { load: { path: 'people.csv' }, write: { path: 'mid.csv' } };
const unknownColumns = { ...first, transformations: [{ id: 'custom', import_from: 'm.same' }] };

async function runAll(stages, more = {}, engine = 'arquero') {
  const project = projectWith(stages, { ...files, ...more });
  const warnings = [];
  const log = { ...silentLog, warn: (problem) => warnings.push(problem) };
  const results = await runStages(project.planner(), Object.keys(stages), { log, engine });
  return { project, warnings, results };
}

afterEach(() => vi.restoreAllMocks());

test('the steps of stages whose inputs exist are followed once', async () => {
  const follow = vi.spyOn(ColumnTrace.prototype, 'follow');
  const stage = { load: { path: 'people.csv' }, validations: [{ id: 'not_null', column: 'age' }] };
  await runAll({ a: stage, b: stage });
  expect(follow).toHaveBeenCalledTimes(2);
});

describe.each(['arquero', 'duckdb'])('on %s', (engine) => {
  test.each([
    ['the check, which can tell the columns', first, true],
    ['the load, where the check cannot', unknownColumns, false],
  ])('a typo in dtype is reported once, by %s', async (_, writer, hasLine) => {
    const second = { load: { path: 'mid.csv', dtype: { agee: 'float' } } };
    const { warnings } = await runAll({ writer, second }, {}, engine);
    expect(warnings.map(({ hint, position }) => [hint, position !== undefined])).toEqual([
      ['did you mean "age"?', hasLine],
    ]);
  });
});

test('a column is loaded although it came after the check, in a file that no stage declares', async () => {
  const writer = { ...first, write: { path: 'mid.csv', format: 'custom', import_from: 'm.withSideFile' } };
  const second = { load: { path: 'side.csv' }, write: { path: 'out.csv' } };
  const { project } = await runAll({ writer, second }, { 'side.csv': 'old\n1\n' });
  expect(project.text('out.csv')).toBe('old,fresh\n1,2\n');
});

test('a column that only the real file names is masked before it gets its sensitive name', async () => {
  const second = {
    load: { path: 'mid.csv', schema: { columns: { name: { isin: ['a'], on_failure: 'warn' } } } },
    transformations: [{ id: 'rename', columns: { name: 'who' } }],
    validations: [{ id: 'not_null', column: 'who', sensitive: true }],
    write: { path: 'out.csv' },
  };
  const { results } = await runAll({ writer: unknownColumns, second });
  expect(results[1].reports[0].checks.flatMap(({ cases }) => cases)).toMatchObject([{ value: '***' }]);
});
