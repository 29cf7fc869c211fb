import { expect, test } from 'vitest';
import { scalarText } from '../../src/config/placeholder.js';
import { parseYaml } from '../../src/yaml/yaml-file.js';
import { folderWith } from '../support/folder.js';
import { dvcProject } from './dvc-project.js';
import { python } from './peers.js';

const table = 'x\n1\n2\n';

function projectWith(files) {
  const project = dvcProject(folderWith({ 'in/a.csv': table, 'in/b.csv': table, ...files }));
  project.run('stagerun', 'update-all', '-y');
  return project;
}

test('scalars are read, and put into strings, as DVC does', () => {
  const spellings =
    'yes on TRUE 007 08 0o17 -0x1F 0b101 1e3 1.e3 1_000 1_0.5 _1 +1 .5 5. -0.0 .5e3 .5e+3 1:30 0.10 1e-5 0.0001 1e16 1.5e300 .inf -.inf .nan 9007199254740993 2024-1-1';
  const text = `[${spellings.replaceAll(' ', ', ')}]`;
  const source = `from dvc.utils.serialize import parse_yaml
from dvc.parsing.interpolate import to_str
print(json.dumps([to_str(value) for value in parse_yaml(given, "")]))`;
  const file = parseYaml(text, '');
  expect(file.value.map((_, index) => scalarText(file, [index]))).toEqual(python(source, text));
});

test('items and paths with spaces and shell characters reach the run as text', () => {
  const items = ['a b', "it's", 'x$HOME', 'p;q&r', '"q"', '-n', 'é(1)', '2024-01-01'];
  const stage = (name, values) =>
    `${name}:\n  foreach: ${JSON.stringify(values)}\n  load: {path: in/a.csv}\n  write: {path: "${name}/\${item}.csv"}\n`;
  const odd = "odd:\n  load: {path: in/a.csv}\n  write: {path: 'my out/\\${x} #1.csv'}\n";
  const project = projectWith({
    'params.yaml': stage('s', items) + stage('plain', ['a b', 1.5]) + stage('at', ['a@b', 'c']) + odd,
  });
  project.repro();
  const outputs = [
    ...items.map((item) => `s/${item}.csv`),
    'plain/a b.csv',
    'plain/1.5.csv',
    'at/a@b.csv',
    'my out/${x} #1.csv',
  ];
  expect(outputs.filter((path) => !project.has(path))).toEqual([]);
  expect(project.repro()).toEqual([]);
});

test('so do an item that is added later, a stage name and a params file', () => {
  const project = projectWith({
    'params.yaml': 'all: [a]\ns: {foreach: "${all}", load: {path: in/a.csv}, write: {path: "s/${item}.csv"}}',
    '50% $x.yaml': `'US$5 & "é"!': {load: {path: in/a.csv}, write: {path: named.csv}}`,
  });
  project.run('stagerun', 'update-all', '-y', '--params', '50% $x.yaml');
  const items = ['US$5', `%PATH% "it's" a\\b&^!é`];
  project.edit('params.yaml', '[a]', JSON.stringify(items));
  project.repro();
  expect(['named.csv', ...items.map((item) => `s/${item}.csv`)].filter((path) => !project.has(path))).toEqual(
    [],
  );
});

test("the run cache does not give a new item its predecessor's output", () => {
  const project = projectWith({
    'params.yaml':
      'all: [1]\ns: {foreach: "${all}", load: {path: in/a.csv}, transformations: [{id: head, n: "${item}"}], write: {path: o.csv}}',
  });
  project.repro();
  project.edit('params.yaml', '[1]', '[2]');
  project.repro();
  expect(project.read('o.csv')).toBe(table);
});

test('after a first repro that fails, Git takes in no rows, of that stage or of those before', () => {
  const project = projectWith({
    'in/a.csv': 'x,y\n1,1\n,2\n2,\n',
    'params.yaml': `one:
  load: {path: in/a.csv}
  validations: [{id: not_null, column: x, on_failure: quarantine}]
  write: {path: "out/\${key}.csv"}
two:
  load: {path: out/a.csv}
  validations: [{id: not_null, column: y}]
  report: {html: out/r.html, failures: out/f.csv, metrics: out/m.json}`,
  });
  expect(project.attempt('dvc', 'repro').status).not.toBe(0);
  expect(project.run('git', 'ls-files', '-o', 'out').trim().split('\n')).toHaveLength(6);
  expect(project.run('git', 'add', '-An', 'out')).toBe("add 'out/.gitignore'\nadd 'out/m.json'\n");
});

test('each shape of foreach runs, and reruns only what a change touches', () => {
  const project = projectWith({
    'params.yaml': `sites: {p: {f: a, n: 1}, q: {f: b, n: 1}}
years: {2024: a, 2023: b}
sizes: [1, 2]
rates: [1.0, 0.00001]
mapping:
  foreach: \${sites}
  load: {path: "in/\${item.f}.csv"}
  transformations: [{id: head, n: "\${item.n}"}]
  write: {path: "mapping/\${key}.csv"}
listed:
  foreach: [{f: a}, {f: b}]
  load: {path: "in/\${item.f}.csv"}
  transformations: [{id: head, n: "\${sizes[0]}"}]
  write: {path: "listed/\${key}.csv"}
numbered: {foreach: "\${years}", load: {path: "in/\${item}.csv"}}
floats: {foreach: "\${rates}", load: {path: in/a.csv}, write: {path: "floats/\${item}.csv"}}
uneven: {foreach: {one: [in/a.csv], two: [in/a.csv, in/b.csv]}, load: {path: "\${item}"}}
`,
  });
  expect(project.repro().join(' ')).toBe(
    'floats@1.0 floats@1e-05 listed@0 listed@1 mapping@p mapping@q numbered@2023 numbered@2024 uneven-one uneven-two',
  );
  project.edit('params.yaml', 'f: b, n: 1', 'f: b, n: 2');
  project.edit('params.yaml', 'sizes: [1, 2]', 'sizes: [1, 3]');
  expect(project.repro()).toEqual(['mapping@q']);
  project.edit('params.yaml', 'sizes: [1,', 'sizes: [2,');
  expect(project.repro()).toEqual(['listed@0', 'listed@1']);
  project.edit('params.yaml', '2023: b', '2023: b, 2022: a');
  expect(project.attempt('dvc', 'repro').output).toContain('+ stage: numbered@2022');
});

test('a new file that matches a glob reruns the stage', () => {
  const project = projectWith({
    'params.yaml': 's: {load: {path: in/*.csv}, transformations: [{id: combine}], write: {path: all.csv}}',
  });
  project.repro();
  project.write({ 'in/c.csv': 'x\n3\n' });
  expect(project.repro()).toEqual(['s']);
  expect(project.read('all.csv')).toBe('x\n1\n2\n1\n2\n3\n');
});

test('reports outlive a failed run, and dvc checkout brings the outputs back', () => {
  const project = projectWith({
    'params.yaml': `s:
  load: {path: in/a.csv}
  validations: [{id: not_null, column: x}]
  write: {path: out.csv}
  report: {metrics: quality.json, json: report.json}`,
  });
  project.repro();
  project.commit();
  project.write({ 'in/a.csv': 'x,y\n1,1\n,2\n' });
  expect(project.attempt('dvc', 'repro').status).not.toBe(0);
  expect(JSON.parse(project.read('report.json')).passed).toBe(false);
  expect(project.run('dvc', 'metrics', 'diff')).toContain('quality.json');
  project.run('dvc', 'checkout', 'out.csv');
  expect(project.read('out.csv')).toBe(table);
});

test('a params file with another name, in another folder', () => {
  const project = dvcProject(
    folderWith({
      'sub/a.csv': table,
      'sub/my.yaml':
        'n: 1\ns: {load: {path: a.csv}, transformations: [{id: head, n: "${n}"}], write: {path: b.csv}}',
    }),
  );
  project.run('stagerun', 'update-all', '-y', '--params', 'sub/my.yaml');
  project.run('dvc', 'repro', 'sub/dvc.yaml');
  project.edit('sub/my.yaml', 'n: 1', 'n: 2');
  project.run('dvc', 'repro', 'sub/dvc.yaml');
  expect(project.read('sub/b.csv')).toBe(table);
});

test('a project that dvc-stage set up is taken over, with the same results', () => {
  const project = dvcProject(
    folderWith({
      'in/a.csv': 'id,x\nA,1.5\nB,\nC,3.5\nD,4.5\n',
      'dvc.yaml': 'stages:\n  s:\n    cmd: dvc-stage run s\n',
      'params.yaml': `level: INFO
s:
  dvc_stage_args: {log-level: "\${level}", log-file: s.log}
  load: {path: in/*.csv, format: csv, key_map: {"*/a*": visits}}
  transformations:
    - {id: fillna, value: 0.5}
    - {id: split, by: id, id_col: id, size: 0.5, seed: 1, left_split_key: train, right_split_key: test}
  write: {path: "out/\${key}.csv", format: csv, index: false}
`,
    }),
  );
  project.write({ 'dvc.yaml': project.run('sh', '-c', 'dvc-stage get-config s 2>/dev/null') });
  project.repro();
  const results = () => [project.read('out/train.csv'), project.read('out/test.csv')];
  // dvc-stage writes pandas' index as a first column.
  const theirs = results().map((text) => text.replace(/^\d*,/gm, ''));
  project.run('stagerun', 'update-all', '-y');
  expect(project.read('dvc.yaml')).not.toContain('dvc-stage');
  expect(project.repro()).toEqual(['s']);
  expect(results()).toEqual(theirs);
});

test.each([
  ['day: 2024-01-31', true],
  ['a: [{b: 2024-01-31 10:00:00}]', true],
  ['a: {2024-01-31: 2024-01-31, 1: 2024-01-31, b: "2024-01-31", c: 2024-1-1}', false],
  ['watched: {0: a, index: b}', true],
  ['watched: {2024-01-31: a}', true],
  ['watched: {0.0: a, 1: {null: b}, 2: {"0": c, d: e}}', false],
])('warns of %j exactly if DVC fails on it', (text, fails) => {
  const step = text.startsWith('watched') ? '{id: custom, import_from: m.f, x: "${watched}"}' : '';
  const project = projectWith({
    'params.yaml': `${text}\ns: {load: {path: in/a.csv}, transformations: [${step}], write: {path: b.csv}}`,
    'm.js': 'export const f = (table) => table;',
  });
  expect(project.attempt('dvc', 'repro').status !== 0).toBe(fails);
  expect(project.run('stagerun', 'get-config', 's').includes('DVC fails on the unquoted')).toBe(fails);
});

test('dvc exp run -S works with ${name}, and the run says that it was replaced for good', () => {
  const project = projectWith({
    'params.yaml':
      'n: 2\nto: x\ns: {load: {path: in/a.csv}, transformations: [{id: head, n: "${n}"}], write: {path: "${to}.csv"}}',
  });
  project.commit();
  expect(project.run('dvc', 'exp', 'run', '-S', 'n=1', '-S', 'to=y')).toContain(
    'no longer reaches the stage',
  );
  expect([project.read('y.csv'), project.read('params.yaml').includes('${')]).toEqual(['x\n1\n', false]);
});
