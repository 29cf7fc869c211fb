import { describe, expect, test } from 'vitest';
import { pipelineWith } from './project.js';

const entriesOf = (params, files = {}) => pipelineWith({ 'params.yaml': params, ...files }).entries();

test('an entry lists what a run reads and writes, with its placeholders', async () => {
  const params = `name: a
cut: {rows: 1, unused: 2}
level: info
stagerun: {command: npx stagerun}
s:
  load: {path: "in/\${name}.csv"}
  transformations: [{id: head, n: "\${cut.rows}"}, {id: custom, import_from: steps.same}]
  write: {path: "out/\${key}.csv"}
  report: {html: report.html, metrics: quality.json}
  dvc_stage_args: {log-level: "\${level}"}
  dvc_stage_run_args: {skip-validation: ""}
  extra_deps: [notes.txt, in/a.csv]
  extra_outs: notes.log
  extra_stage_fields: {outs: [{report.html: {cache: false}}], desc: 'costs \\\${x}'}
`;
  const modules = {
    'steps.ts': "export { same } from './more.js';",
    'more.ts': 'export const same = (t) => t;',
  };
  const { s } = await entriesOf(params, modules);
  expect({ ...s, params: s.params.toSorted() }).toEqual({
    cmd: 'npx stagerun --log-level "${level}" run s --skip-validation',
    deps: ['in/${name}.csv', 'steps.ts', 'more.ts', 'notes.txt'],
    params: ['cut.rows', 'level', 'name', 's'],
    outs: ['out/${name}.csv', 'notes.log', { 'report.html': { cache: false } }],
    metrics: [{ 'quality.json': { cache: false } }],
    desc: 'costs \\${x}',
  });
});

test('another params file is named, and its values are written out', async () => {
  const project = pipelineWith(
    { 'my params.yaml': 'n: a\ns: {load: {path: "in/${n}.csv"}}' },
    'my params.yaml',
  );
  expect(await project.entries()).toEqual({
    s: {
      cmd: 'stagerun --params "my params.yaml" run s',
      deps: ['in/a.csv'],
      params: [{ 'my params.yaml': ['s', 'n'] }],
    },
  });
});

describe('foreach', () => {
  const each = (values, path, out = 'out/${key}.csv') =>
    entriesOf(`all: ${values}\ns:\n  foreach: \${all}\n  load: {path: "${path}"}\n  write: {path: "${out}"}`);
  const body = (field, params) => ({
    cmd: 'stagerun run s --dvc-item',
    deps: [`in/${field}.csv`],
    params,
    outs: [`out/${field}.csv`],
  });

  test.each([
    ['[a, b]', '${item}', ['s']],
    ['{p: {f: a}, q: {f: b}}', '${item.f}', ['s', 'all.${key}']],
    ['[{g: 1, f: a}, {g: 1, f: b}]', '${item.f}', ['s', 'all']],
  ])('%s stays as it is written', async (values, field, params) => {
    expect(await each(values, `in/${field}.csv`)).toEqual({
      s: { foreach: '${all}', do: body(field, params) },
    });
  });

  test('names that no placeholder gives go into a table', async () => {
    expect((await each('[in/a.csv, in/b.csv]', '${item}')).s).toEqual({
      foreach: {
        'in/a.csv': { dep1: 'in/a.csv', out1: 'out/a.csv' },
        'in/b.csv': { dep1: 'in/b.csv', out1: 'out/b.csv' },
      },
      do: {
        cmd: 'stagerun run s --dvc-item',
        deps: ['${item.dep1}'],
        params: ['s', 'all'],
        outs: ['${item.out1}'],
      },
    });
  });

  test('keys that DVC would drop go into a table', async () => {
    const { s } = await each('{2024: a, 2023: b}', 'in/${item}.csv');
    expect(Object.keys(s.foreach)).toEqual(['2024', '2023']);
  });

  test('items with different numbers of files get an entry each', async () => {
    const entries = await each(
      '{one: {f: [in/a.csv], to: p}, two: {f: [in/a.csv, in/b.csv], to: q}}',
      '${item.f}',
      '${item.to}/${key}.csv',
    );
    expect(entries).toMatchObject({
      's-one': { cmd: 'stagerun run s --item one', outs: ['p/a.csv'] },
      's-two': { cmd: 'stagerun run s --item two', outs: ['q/a.csv', 'q/b.csv'] },
    });
  });

  test('an item with a line break is refused', async () => {
    await expect(entriesOf('s: {foreach: ["a\\nb"], load: {path: in/a.csv}}')).rejects.toThrow(/line breaks/);
  });
});

describe('globs', () => {
  test('the folder stands in for its matches', async () => {
    const { s } = await entriesOf(
      'raw: in\ns: {load: {path: "${raw}/*.csv"}, write: {path: "out/${key}.csv"}}',
    );
    expect(s).toMatchObject({ deps: ['${raw}'], outs: ['out/a.csv', 'out/b.csv'] });
  });

  test.each([
    ['a later stage', 't: {load: {path: in/a.csv}, write: {path: in/c.tsv}}', ''],
    ['a plot', 't: {load: {path: in/a.csv}, extra_stage_fields: {plots: [in/c.png]}}', ''],
    ['another program', '', 'stages: {t: {cmd: x, outs: [in/model.bin]}}'],
  ])('but not where %s writes too', async (_, stage, dvc) => {
    const project = pipelineWith({ 'params.yaml': `s: {load: {path: in/*.csv}}\n${stage}`, 'dvc.yaml': dvc });
    expect((await project.entries()).s.deps).toEqual(['in/a.csv', 'in/b.csv']);
    expect(project.warnings).toEqual([expect.stringContaining('will not notice a new file')]);
  });

  test('a folder that another program has yet to fill will do, unless outputs are named after its files', async () => {
    const entries = (out) =>
      entriesOf(
        `s: {load: {path: raw/*.csv}, transformations: [{id: combine}, {id: custom, import_from: m.f}], write: {path: "${out}"}}`,
        {
          'dvc.yaml': 'stages: {fetch: {cmd: x, outs: [raw]}}',
          'm.js': 'export const f = (t) => t;',
        },
      );
    expect((await entries('all.csv')).s).toMatchObject({ deps: ['raw', 'm.js'], outs: ['all.csv'] });
    await expect(entries('${key}.csv')).rejects.toThrow(/no file matches/);
  });

  test('files that an earlier stage has yet to write are listed', async () => {
    const params =
      'r: {load: {path: in/*.csv}, write: {path: "mid/${key}.csv"}}\ns: {load: {path: mid/*.csv}}';
    expect((await entriesOf(params)).s.deps).toEqual(['mid/a.csv', 'mid/b.csv']);
  });
});

test('warns of keys that DVC cannot sort', async () => {
  const steps = '[{id: rename, columns: {0: a, 1: b}}, {id: rename, columns: {x: a, 2: b}}]';
  const project = pipelineWith({
    'params.yaml': `s: {load: {path: in/a.csv}, transformations: ${steps}, write: {path: o.csv}}`,
  });
  await project.entries();
  expect(project.warnings).toEqual(['DVC fails on the unquoted key 2 beside keys of another type']);
});

test('warns that DVC watches an unquoted code as a number', async () => {
  const checks = '[{id: notin, column: a, forbidden_values: [0.50, 250.10, 1E10]}]';
  const project = pipelineWith({ 'params.yaml': `s: {load: {path: in/a.csv}, validations: ${checks}}` });
  await project.entries();
  expect(project.warnings).toEqual([
    'DVC reads 250.10 as the number 250.1, and reruns nothing if only its spelling changes',
  ]);
});

test('warns of a watched date in a params file that DVC does not load', async () => {
  const params = 'day: 2024-01-30\ns: {load: {path: in/a.csv}, extra_stage_fields: {meta: 2024-01-31}}';
  const project = pipelineWith({ 'my.yaml': params }, 'my.yaml');
  await project.entries();
  expect(project.warnings).toEqual(['DVC fails on the unquoted date 2024-01-31']);
});

test('"vars" holds no placeholder, which DVC would refuse', async () => {
  const { s } = await entriesOf(
    'd: x\ns: {load: {path: in/a.csv}, extra_stage_fields: {vars: [{e: "${d}"}]}}',
  );
  expect(s.vars).toEqual([{ e: 'x' }]);
});

test('a name that DVC cannot have is refused', async () => {
  await expect(
    pipelineWith({ 'params.yaml': 'a.b: {load: {path: in/a.csv}}' }).entries('a.b'),
  ).rejects.toThrow(/cannot have a stage named/);
});
