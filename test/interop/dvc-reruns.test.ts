// Changes that DVC misses unless the entry allows for them.
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readParams } from '../../src/config/params.js';
import { pipelineWith } from '../dvc/project.js';
import { folderWith } from '../support/folder.js';
import { dvcProject } from './dvc-project.js';
import { python } from './peers.js';

const inputs = { 'in/a.csv': 'x\n1\n2\n3\n4\n', 'in/b.csv': 'x\n5\n' };
const combining = (name, glob, out) =>
  `${name}: {load: {path: "${glob}"}, transformations: [{id: combine}], write: {path: ${out}}}\n`;

test('a change to a "size", or to the end of a list, reruns the stage', () => {
  const project = dvcProject(
    folderWith({
      ...inputs,
      'params.yaml': `rows: [1, 2]
last: {load: {path: in/a.csv}, transformations: [{id: head, n: "\${rows[-1]}"}], write: {path: last.csv}}
split:
  load: {path: in/a.csv}
  transformations: [{id: split, by: random, seed: 1, size: 0.5, left_split_key: l, right_split_key: r}]
  write: {path: "\${key}.csv"}`,
    }),
  );
  project.run('stagerun', 'update-all', '-y');
  project.repro();
  project.edit('params.yaml', 'size: 0.5', 'size: 0.75');
  project.edit('params.yaml', '[1, 2]', '[1, 2, 3]');
  expect(project.repro()).toEqual(['last', 'split']);
  expect([project.read('l.csv').match(/\d/g).length, project.read('last.csv')]).toEqual([3, 'x\n1\n2\n3\n']);
});

test('a match that is removed, ignored or behind a link reruns the stage', () => {
  const folder = folderWith({
    ...inputs,
    'raw/a.csv': 'x\n1\n',
    'deep/a.csv': 'x\n1\n',
    'far/b.csv': 'x\n2\n',
    'params.yaml':
      combining('removed', 'in/*.csv', 'in/all.tsv') +
      combining('ignored', 'raw/*.csv', 'ignored.csv') +
      combining('linked', 'deep/**/*.csv', 'linked.csv'),
  });
  symlinkSync('../far', join(folder, 'deep/near'));
  const project = dvcProject(folder);
  project.write({ '.dvcignore': 'raw/\n' });
  project.run('stagerun', 'update-all', '-y');
  project.repro();
  rmSync(join(folder, 'in/a.csv'));
  project.write({ 'raw/a.csv': 'x\n7\n8\n', 'far/b.csv': 'x\n8\n9\n' });
  project.run('stagerun', 'update-all', '-y');
  expect(project.repro()).toEqual(['ignored', 'linked', 'removed']);
  expect(project.read('in/all.tsv')).toBe('x\n5\n');
});

test('.dvcignore is read as DVC reads it', async () => {
  const rules = String.raw`b.csv|/b.csv|*.csv|*.tmp|in|in/|/in|site|/site|site/|b.csv/|in/*|in/*.csv|in/**|**/site|in/**/b.csv|in/**/site|?.csv|[a-c].csv|[!b].csv|\b.csv|#b.csv| b.csv |B.csv|b|*.csv;!b.csv|site;!b.csv|*;!*/;!*.csv|**`;
  const cases = rules.split('|').map((rule) =>
    pipelineWith({
      'params.yaml': 's: {load: {path: in/site/*.csv}}',
      'in/site/b.csv': 'x\n',
      '.dvc/config': '',
      '.dvcignore': rule.replaceAll(';', '\n'),
    }),
  );
  const source = `from dvc.fs import localfs
from dvc.ignore import DvcIgnoreFilter
print(json.dumps([list(DvcIgnoreFilter(localfs, root).find(localfs, root + "/in/site")) != [] for root in given]))`;
  const byRule = (answers) => rules.split('|').map((rule, index) => [rule, answers[index]]);
  const ours = [];
  for (const project of cases) ours.push((await project.entries()).s.deps[0] === 'in/site');
  expect(byRule(ours)).toEqual(
    byRule(
      python(
        source,
        cases.map(({ folder }) => folder),
      ),
    ),
  );
});

test('YAML gets a warning exactly if DVC cannot parse it', () => {
  const texts = [
    ...[
      'a: =',
      'a: [<<]',
      'a: "="',
      'a: ==',
      '=: 1',
      'a:\tb',
      'a: b\t',
      'a: b\tc',
      'a: b\t# c',
      'a: 1\n\t\nb: 2',
    ],
    ...['a: "b\tc"', "'a\tb': c", 'a: b # c\td', 'a: |\n  b\tc\t\n', 'a: [b,\tc]', 'a: "#"\t'],
  ];
  const source = `from dvc.utils.serialize import parse_yaml
def fails(text):
    try: return not parse_yaml(text, "params.yaml")
    except Exception: return True
print(json.dumps([[text, fails(text)] for text in given]))`;
  const warns = (text) =>
    readParams(join(folderWith({ 'params.yaml': text }), 'params.yaml')).warnings.length > 0;
  expect(texts.map((text) => [text, warns(text)])).toEqual(python(source, texts));
});
