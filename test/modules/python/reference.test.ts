import { relative } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { modulesWith } from '../../support/modules.js';
import { problemOf } from '../../support/problems.js';
import { projectWith } from '../../support/project.js';

// None of this may need a Python.
beforeEach(() => void vi.stubEnv('PATH', '').stubEnv('VIRTUAL_ENV', ''));
afterEach(() => void vi.unstubAllEnvs());

const F = 'def f(data): ...\n';

function depsOf(reference: string, files: Record<string, string>) {
  const { modules, folder } = modulesWith(files);
  return modules.locate(reference).map((file) => relative(folder, file).replaceAll('\\', '/'));
}

describe('finding a module', () => {
  test.each([
    ['demo.f', ['demo.py'], ['demo.py']],
    ['demo.f', ['src/demo.py'], ['src/demo.py']],
    ['src.demo.f', ['src/demo.py'], ['src/demo.py']],
    ['demo.f', ['demo.py', 'src/demo.py'], ['demo.py']],
    ['demo.f', ['demo.py', 'demo/__init__.py'], ['demo/__init__.py']],
    ['demo.f', ['demo/data.csv', 'src/demo.py'], ['src/demo.py']],
    ['pkg.sub.f', ['src/pkg/__init__.py', 'src/pkg/sub.py'], ['src/pkg/sub.py', 'src/pkg/__init__.py']],
    ['pkg.sub.f', ['pkg/sub.py'], ['pkg/sub.py']],
    ['./lib/x.py#f', ['lib/x.py'], ['lib/x.py']],
    ['./my-lib/v1.2.py#f', ['my-lib/v1.2.py'], ['my-lib/v1.2.py']],
    ['lib/x.py#f', ['src/lib/x.py'], ['src/lib/x.py']],
    ['./lib/__init__.py#f', ['lib/__init__.py'], ['lib/__init__.py']],
  ])('%s among %j', (reference, files, deps) => {
    expect(depsOf(reference, Object.fromEntries(files.map((name) => [name, F])))).toEqual(deps);
  });

  test('what JavaScript resolves keeps its meaning', () => {
    expect(depsOf('demo.f', { 'demo.py': F, 'src/demo.ts': 'export const f = 1;' })).toEqual(['src/demo.ts']);
    expect(depsOf('demo.f', { 'demo.py': F, 'node_modules/demo/index.js': '' })).toEqual([]);
    expect(depsOf('./demo.py#f', { 'demo.py': F, 'demo.ts': '' })).toEqual(['demo.py']);
    expect(depsOf('demo.f', { 'demo.py': F, 'demo.json': '{"f": {"columns": {}}}' })).toEqual(['demo.json']);
  });

  test.each(['{"rows": 3}', '{"f": 0.9}', '[{"f": 1}]', 'null', '{"a": 1}\n{"a": 2}\n'])(
    'a JSON file of data does not hide the module: %j',
    (data) => {
      expect(depsOf('demo.f', { 'src/demo.py': F, 'demo.json': data })).toEqual(['src/demo.py']);
    },
  );

  test.each([
    ['dmeo.clean', 'cannot find the module "dmeo"', 'did you mean "demo.clean"?'],
    ['./dmeo.py#clean', 'cannot find the module', 'did you mean "./demo.py#clean"?'],
    ['demo.claen', 'demo.py does not define "claen"', 'did you mean "clean"?'],
    ['demo.inner', 'does not define "inner"', '"clean"'],
    ['demo.method', 'does not define "method"', '"clean"'],
    ['demo.commented', 'does not define "commented"', '"clean"'],
    ['demo.quoted', 'does not define "quoted"', '"clean"'],
    ['demo.sub.clean', 'cannot find the module "demo.sub"', 'create demo/sub.py'],
    ['./demo.py', 'does not name both', './demo.py#name'],
  ])('%s is explained', async (reference, message, hint) => {
    const { modules } = modulesWith({
      'demo.py': `# def commented(): ...\n"""\ndef quoted(): ...\n"""\ndef clean(\ndata,\n):\n    def inner(): ...\nclass A:\n\tdef method(self): ...\n`,
    });
    const problem = await problemOf(() => modules.importExport(reference));
    expect(problem).toMatchObject({ kind: 'configuration', mention: reference });
    expect(problem.message).toContain(message);
    expect(problem.hint).toContain(hint);
  });

  test.each([
    'f = lambda data: data',
    'g, f = pair()',
    'from other import (g,\n  h as f)',
    'from other import *',
    'try:\n  import fast\nexcept ImportError:\n  def f(data): ...',
    'def g(): ...\nif x:\n    def f(data): ...',
    '\uFEFF@decorated\r\ndef f(data): ...\r\n',
    'def setup():\n  global f\n  f = 1',
    'def __getattr__(name): ...',
    'globals()["f"] = 1',
    "quote = \"'''\"\nclass f: ...",
  ])('%j may define f', (source) => {
    expect(depsOf('demo.f', { 'demo.py': source })).toEqual(['demo.py']);
  });
});

test('deps hold the local files that a module imports, at any depth', () => {
  const imported = ['a.py', 'src/b.py', 'c.py', 'ns/d.py', 'late.py', 'after.py', 'größe.py'];
  const inPackage = ['__init__', 'one', 'two', 'sub/__init__', 'sub/three', 'four'].map(
    (name) => `pkg/${name}.py`,
  );
  const ignored = ['commented.py', 'quoted.py', 'alias.py', 'pkg/unused.py', 'one.py'];
  const files = {
    ...Object.fromEntries([...imported, ...inPackage, ...ignored].map((name) => [name, ''])),
    'demo.py': `import os, a as alias, \\\n  b  # import commented
import pandas as pd; import after
import ns.d, größe
from pkg import (
    one,  # (
    value as unused,
)
text = '''
import quoted
'''
def f(data):
    if data: from late import x
`,
    'a.py': 'from c import *\nimport demo',
    'pkg/one.py': 'from . import two\nfrom .sub.three import x',
    'pkg/sub/three.py': 'from ..four import y',
  };
  expect(depsOf('demo.f', files).sort()).toEqual(['demo.py', ...imported, ...inPackage].sort());
});

test('a stage with a Python step is checked with no Python, and its run says what to install', async () => {
  const stage = (step) => ({
    load: { path: 'visits.csv' },
    transformations: [step],
    write: { path: 'out.csv' },
  });
  const params = { s: stage({ id: 'custom', import_from: 'demo.f' }) };
  const project = projectWith(params, { 'demo.py': F });
  const { plans, mistakes } = await project.planner().plan('s');
  expect([mistakes, plans[0].dependencies.map(({ name }) => name)]).toEqual([[], ['demo.py']]);
  expect((await project.failure()).message).toMatch(/needs Python.*pip install pandas pyarrow/);

  const named = projectWith({ stagerun: { python: 'env' }, ...params }, { 'demo.py': F });
  expect((await named.failure()).message).toContain('"stagerun.python" names env');
  await projectWith({ stagerun: { python: 'env' }, s: stage({ id: 'head' }) }).run();
});
