import { expect, test } from 'vitest';
import { otherToolOutputs } from '../../src/dvc/other-tool-outputs.js';
import { projectWith } from '../support/project.js';

const params = { sites: ['leeds', 'york'], s: { load: { path: 'raw/york-2024.csv' } } };
const matrix = `
    matrix:
      site: \${sites}
      year: [2023, 2024]
    outs: ['raw/\${item.site}-\${item.year}.csv']`;

function projectFetching(fields: string) {
  return projectWith(params, { 'dvc.yaml': `stages:\n  fetch:\n    cmd: fetch${fields}\n` });
}

// Each list is what "dvc stage list" shows for the entry.
test.each([
  [matrix, ['raw/leeds-2023.csv', 'raw/leeds-2024.csv', 'raw/york-2023.csv', 'raw/york-2024.csv']],
  [
    "\n    matrix: {model: [{name: a}, {name: b}], rate: [1.0]}\n    outs: ['${key}/${item.model.name}']",
    ['model0-1.0/a', 'model1-1.0/b'],
  ],
  ["\n    vars: [{folder: raw}]\n    outs: ['${folder}/a.csv']", ['raw/a.csv']],
])('the outputs of an entry with %s', (fields, expected) => {
  expect(otherToolOutputs(projectFetching(fields).planner().params)).toEqual(expected);
});

test('a file that a matrix stage has yet to write is no mistake', async () => {
  expect((await projectFetching(matrix).check()).errors).toEqual([]);
});
