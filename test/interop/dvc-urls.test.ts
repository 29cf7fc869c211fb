// A script stands in for the cluster: what is tried here is DVC's reading of the entries.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, textIn, writeFiles } from '../support/folder.js';
import { dvcProject } from './dvc-project.js';

test('DVC orders stages by their URLs, and neither deletes a URL nor restores one', () => {
  const lake = folderWith({ 'raw/part-0': '1', 'clean/theirs': 'kept' });
  const azure = 'abfss://lake@account.invalid/sums';
  const params = {
    stagerun: { engine: 'spark', command: 'sh cluster.sh' },
    last: { load: { path: azure } },
    sums: { load: { path: `file://${lake}/clean` }, write: { path: azure } },
    clean: { load: { path: `file://${lake}/raw` }, write: { path: `file://${lake}/clean` } },
  };
  const project = dvcProject(folderWith({ 'params.yaml': JSON.stringify(params) }));
  project.run('stagerun', 'update-all', '-y');
  const [receipt] = /url-receipts\/[\w.-]+/.exec(project.read('dvc.yaml'));
  project.write({
    'cluster.sh': `echo $2 >> order
      if [ $2 = clean ]; then cp ${lake}/raw/part-0 ${lake}/clean; fi
      if [ $2 = sums ]; then mkdir -p url-receipts; echo {} > ${receipt}; fi`,
  });
  project.repro();
  expect([project.read('order'), textIn(lake, 'clean/theirs')]).toEqual(['clean\nsums\nlast\n', 'kept']);
  expect(project.repro()).toEqual(['last', 'sums']);
  rmSync(join(lake, 'clean/part-0'));
  expect(project.repro()).toContain('clean');
  writeFiles(lake, { 'raw/part-0': '22' });
  expect(project.repro()).toContain('clean');
});
