import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/folder.js';
import { pipelineWith } from './project.js';

test.each([
  ['new/o.csv', '', []],
  ['../o.csv', '', ['outside its project']],
  ['linked/new/o.csv', '', ['outside its project']],
  ['../o.csv', 's: {cmd: stagerun run s, outs: [{../o.csv: {cache: false}}]}', []],
  ['raw/o.csv', 'fetch: {cmd: x, outs: [raw]}', ['another stage']],
  ['raw/o.csv', 'fetch: {cmd: x, wdir: sub, outs: [raw]}', []],
])('the output %s, beside the entries %j', async (path, entries, warnings) => {
  const project = pipelineWith({
    'params.yaml': `s: {load: {path: in/a.csv}, write: {path: ${path}}}`,
    'dvc.yaml': `stages: {${entries}}`,
    '.dvc/config': '',
  });
  symlinkSync(folderWith({}), join(project.folder, 'linked'));
  await project.update();
  expect(project.warnings).toEqual(warnings.map((text) => expect.stringContaining(text)));
});
