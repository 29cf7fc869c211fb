// Whole stages with Python functions, and the life of their process.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cliPath, stagerun } from '../support/cli.js';
import { blocksOf } from '../support/manual.js';
import { tryBlock } from '../support/page-examples.js';
import { projectWith } from '../support/project.js';
import { peerEnvironment, peersFolder } from './peers.js';

const settings = `stagerun: {python: ${JSON.stringify(join(peersFolder(), '..'))}}\n`;
const stageWith = (reference: string, more = '') =>
  `${settings}s:\n  load: {path: visits.csv}\n  transformations: [{id: custom, import_from: ${reference}}]\n  write: {path: out.csv}\n${more}`;
const printed = ({ logged }) =>
  logged.filter((line) => line.includes('python: ')).map((line) => line.split('python: ')[1]);

function isRunning(pid: string) {
  try {
    // A process whose parent has gone may wait as a zombie to be collected.
    return !execFileSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).startsWith('Z');
  } catch {
    return false;
  }
}

test.each(['arquero', 'duckdb'])('every kind of call, in one process (%s)', async (engine) => {
  const project = projectWith(
    `${settings}s:
  foreach: [{site: north, share: 1.0}]
  load: {path: in.txt, format: custom, import_from: io.read, sep: ";", index_col: 0}
  transformations:
    - {id: custom, import_from: demo.show, pass_key_to_fn: true, pass_item_to_fn: true, description: d,
       scale: 1.0, wide: 9007199254740993, map: {1: a, "2": b, 1.5: null}, top: .inf}
    - {id: custom, import_from: demo.halves, return_keys: [low, high]}
    - {id: custom, import_from: ./a/x.py#mark, include: low, output_schema: {columns: {mark: {dtype: str}}}}
    - {id: custom, import_from: ./b/x.py#mark, include: high, batch: true}
    - {id: custom, import_from: demo.swap, pass_dict_to_fn: true}
    - {id: custom, import_from: copy.copy}
  validations:
    - {id: custom, import_from: demo.sizes, pass_dict_to_fn: true, reduction: none}
    - {id: custom, import_from: demo.is_big, expected: false, on_failure: drop}
  write: {path: 'out/\${key}.txt', format: custom, import_from: io.write, sep: "|"}`,
    {
      'in.txt': 'id;n\n1;10\n2;20\n3;30\n',
      'io.py': `import pandas as pd
def read(path, **options):
    print(path, options)
    return pd.read_csv(path, **options)
def write(data, path, sep): data.to_csv(path, sep=sep)`,
      'src/demo.py': `import os, subprocess, sys
def show(data, **options):
    print(data.index.name, options)
    os.write(1, b"from C\\n")
    subprocess.run([sys.executable, "-c", "print('from a child: é')"])
    print(os.getpid(), end="")
    return data
def halves(data): return {"high": data[data.n > 10], "low": data[data.n <= 10]}
def swap(data): return {"low": data["high"], "high": data["low"]}
def sizes(data, include, exclude):
    print(os.getpid())
    return len(data["low"]) > len(data["high"])
def is_big(data): return data.n > 20`,
      'a/x.py': 'from .value import MARK\ndef mark(data): return data.assign(mark=MARK)',
      'a/value.py': 'MARK = "a"',
      'b/x.py': 'def mark(data): return data.assign(mark="b")',
    },
  );
  await project.run('s', { engine });
  expect([project.text('out/low.txt'), project.text('out/high.txt')]).toEqual([
    'id|n|mark\n2|20|b\n',
    'id|n|mark\n1|10|a\n',
  ]);
  const lines = printed(project);
  expect(lines).toEqual([
    "in.txt {'sep': ';', 'index_col': 0}",
    "id {'scale': 1.0, 'wide': 9007199254740993, 'map': {1: 'a', '2': 'b', 1.5: None}, 'top': inf, 'key': 'in', 'item': {'site': 'north', 'share': 1.0}}",
    'from C',
    'from a child: é',
    expect.stringMatching(/^\d+$/),
    lines[4],
  ]);
  expect(isRunning(lines[4])).toBe(false);
});

test('batches are stacked, and their rows keep their lines', async () => {
  const rows = Array.from({ length: 140_000 }, (_, row) => `${row},${row === 139_999 ? '' : 1}`);
  const project = projectWith(
    stageWith('demo.f, batch: true', '  validations: [{id: custom, import_from: demo.ok, batch: true}]'),
    {
      'visits.csv': `id,n\n${rows.join('\n')}\n`,
      'demo.py':
        'def f(data):\n  print(len(data))\n  return data[data.id > 0]\ndef ok(data): return data.n == 1',
    },
  );
  expect((await project.failure()).message).toContain('visits.csv:140001');
  expect(printed(project).length).toBeGreaterThan(1);
});

test('exceptions and prints are masked, and an exception has its own file and line', async () => {
  const project = projectWith(
    stageWith('demo.f', '  validations: [{id: not_null, columns: [name, born], sensitive: true}]'),
    {
      'visits.csv': `name,born\nMarjorie Quill ${'of a long name '.repeat(5)}x,1950-03-02T09:30:00\n`,
      'demo.py':
        'import helper\ndef f(data):\n  print(data, repr(data.born[0].date()))\n  return helper.g(data)',
      'src/helper.py': 'def g(data):\n  return data.name.astype(int)',
    },
  );
  const { message, problems } = await project.failure();
  expect(problems[0].position).toMatchObject({ file: 'src/helper.py', line: 2 });
  expect(message).toContain('demo.f failed: ValueError');
  expect(printed(project).join()).toContain('***');
  expect(message + project.logged.join()).not.toMatch(/Quill|1950/);
});

test.each([
  ['def f(data)\n  return data', /demo\.py:1: demo\.f failed: SyntaxError/],
  ['import os\ndef f(data): os._exit(0)', /Python ended while it ran demo\.f \(exit code 0\)/],
  ['import os\ndef f(data): os.kill(os.getpid(), 9)', /SIGKILL.*out of memory/],
  ['f = 1', /demo\.f is a value of the type int, not a function/],
])('%j leaves the earlier output', async (source, message) => {
  const project = projectWith(stageWith('demo.f'), { 'demo.py': source, 'out.csv': 'old' });
  expect(await project.failure()).toMatchObject({ kind: 'run', message: expect.stringMatching(message) });
  expect(project.text('out.csv')).toBe('old');
});

test.each(['SIGINT', 'SIGKILL'])('%s to the command leaves no Python', async (signal) => {
  const project = projectWith(
    `${settings}s: {load: {path: visits.csv}, write: {path: out/a.csv, format: custom, import_from: demo.write}}`,
    {
      'out/a.csv': 'old',
      'demo.py':
        'import os, time\ndef write(data, path):\n  data.to_csv(path)\n  print(os.getpid())\n  time.sleep(60)',
    },
  );
  const child = spawn(process.execPath, [cliPath, 'run', 's'], { cwd: project.folder });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const pid = await vi.waitUntil(() => /python: (\d+)/.exec(output)?.[1], 60_000);
  child.kill(signal);
  await once(child, 'exit');
  await vi.waitUntil(() => !isRunning(pid), 10_000);
  expect(project.text('out/a.csv')).toBe('old');
  if (signal === 'SIGINT') expect(project.files('out')).toEqual(['a.csv']);
});

test('a Python with no pandas is told what to install, and needs none for check or get-config', () => {
  const project = projectWith(stageWith('mine.steps.f').replace(settings, ''), {
    'lib/mine/__init__.py': 'open("ran", "w")',
    'lib/mine/steps.py': 'import pandas\ndef f(data): ...',
    'env/noise/sitecustomize.py': 'print("hello")',
  });
  const environment = join(project.folder, 'env');
  execFileSync(join(peersFolder(), 'python'), ['-m', 'venv', '--without-pip', environment]);
  const env = { ...peerEnvironment(), VIRTUAL_ENV: environment, PYTHONPATH: 'lib:env/noise' };
  expect(stagerun(project.folder, ['get-config', 's'], { env }).stdout).toMatch(
    /lib\/mine\/steps.py\s+- lib\/mine\/__init__.py/,
  );
  expect([stagerun(project.folder, ['check'], { env }).status, project.has('ran')]).toEqual([0, false]);
  expect(stagerun(project.folder, ['run', 's'], { env })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('pip install pandas pyarrow'),
  });
});

test('the built library finds its Python file', async () => {
  const project = projectWith(stageWith('demo.f'), { 'demo.py': 'def f(data): return data[["id"]].head(1)' });
  const { runStage } = await import(join(cliPath, '../index.js'));
  await runStage('s', { params: join(project.folder, 'params.yaml') });
  expect(project.text('out.csv')).toBe('id\n1\n');
});

test('the examples in docs/python.md work', async () => {
  vi.stubEnv('VIRTUAL_ENV', join(peersFolder(), '..'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const project = projectWith('', { 'visits.csv': readFileSync('docs/sample/visits.csv') });
  for (const block of blocksOf('docs/python.md')) await tryBlock(block, project);
  expect(project.text('out/visits.csv')).toMatch(/,band\n1,.*,30\n2,.*,\n4,.*,50\n$/);
  expect(project.text('out/old.csv')).toMatch(/^id,.*\n3,.*\n$/);
  expect(project.text('out/visits.html')).toContain('<th>id</th>');
});

test('a test of a stage calls its functions, with its own "env" and after one that ended Python', () => {
  const project = projectWith(stageWith('demo.times'), {
    'demo.py':
      'import os\ndef times(df):\n    if df.a[0] == 0: os._exit(1)\n    return df.assign(b=df.a * int(os.environ.get("N", 2)))\n',
    'params.test.yaml': `s:
  - {name: ends, given: {visits: [{a: 0}]}, expect: {visits: [{b: 0}]}}
  - {name: next, given: {visits: [{a: 1, c: 007}]}, expect: {visits: [{b: 2, c: 007}]}}
  - {name: env, env: {N: 3}, given: {visits: [{a: 1}]}, expect: {visits: [{b: 3}]}}`,
  });
  const { stdout } = stagerun(project.folder, ['test']);
  expect(stdout).toMatch(/^FAIL +s: ends\nok +s: next\nok +s: env\n/);
});
