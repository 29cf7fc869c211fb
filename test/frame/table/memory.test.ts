import { expect, test } from 'vitest';
import { stagerun } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';

const ROWS = 400_000;

function runInSmallHeap(step: string) {
  const folder = folderWith({
    'ids.csv': `id,day\n${'7,2024-01-31\n'.repeat(ROWS)}`,
    'steps.js': 'export const copy = (table) => table.objects().map((row) => ({ ...row }));',
    'params.yaml': `s: {load: {path: ids.csv}, transformations: [${step}], write: {path: out.csv}}`,
  });
  return stagerun(folder, ['run', 's'], { env: { NODE_OPTIONS: '--max-old-space-size=48' } });
}

test.each([
  ['lists', '{id: rollup, values: {days: d => op.array_agg(d.day)}}'],
  ['row objects', '{id: custom, import_from: steps.copy}'],
])('%s that would fill the heap are refused, with the way out', (_, step) => {
  const { status, stderr } = runInSmallHeap(step);
  expect(stderr).toMatch(/the tables do not fit in memory.*engine: duckdb/s);
  expect(status).toBe(3);
});
