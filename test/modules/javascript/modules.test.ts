import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import * as arquero from 'arquero';
import { describe, expect, test, vi } from 'vitest';
import { StagerunError } from '../../../src/errors.js';
import { Modules } from '../../../src/modules/modules.js';
import { folderWith } from '../../support/folder.js';
import { modulesWith } from '../../support/modules.js';
import { problemOf } from '../../support/problems.js';

describe('references', () => {
  test.each([
    ['demo.value', 'demo.ts', 'export const value: number = 1;'],
    ['demo.value', 'demo.mts', 'export const value = await Promise.resolve(1);'],
    ['demo.value', 'src/demo.js', 'export const value = 1;'],
    ['demo.value', 'demo.mjs', 'export const value = 1;'],
    ['demo.value', 'demo.cjs', 'module.exports = { value: 1 };'],
    ['demo.value', 'demo/index.ts', 'export const value = 1;'],
    ['pkg.sub.value', 'src/pkg/sub.ts', 'export const value = 1;'],
    ['src.demo.value', 'src/demo.ts', '\uFEFFexport const value = 1;\r\n'],
    ['./lib/checks.ts#value', 'lib/checks.ts', 'export const value = 1;'],
    ['lib/my.checks.js#default', 'lib/my.checks.ts', 'export default 1;'],
    ['demo.value', 'node_modules/demo/index.js', 'exports.value = 1;'],
    ['demo.sub.value', 'node_modules/demo/sub.js', 'Object.assign(module.exports, { value: 1 });'],
    ['@org/demo.value', 'node_modules/@org/demo/index.js', 'exports.value = 1;'],
  ])('%s is found in %s', async (reference, file, source) => {
    const { modules, folder } = modulesWith({ [file]: source });
    expect(await modules.importExport(reference)).toBe(1);
    expect(modules.locate(reference)).toEqual(file.startsWith('node_modules') ? [] : [join(folder, file)]);
  });

  test.each([
    ['dmeo.duplicate', 'cannot find the module "dmeo"', 'did you mean "demo.duplicate"?'],
    ['./dmeo.ts#duplicate', 'cannot find the module', 'did you mean "./demo.ts#duplicate"?'],
    ['demo.duplicat', 'demo.ts does not export "duplicat"', 'did you mean "duplicate"?'],
    ['demo.toString', 'does not export "toString"', '"duplicate"'],
    [
      'absent.f',
      'cannot find the module "absent"',
      'create absent.py or absent.ts, here or in src/, or install',
    ],
    ['demo', 'does not name both', 'demo.duplicate'],
    ['./demo.ts', 'does not name both', './demo.ts#name'],
  ])('%s is explained', async (reference, message, hint) => {
    const { modules } = modulesWith({
      'demo.ts': 'export function duplicate() {}',
      'demo.py': '',
    });
    const problem = await problemOf(() => modules.importExport(reference));
    expect(problem).toMatchObject({ kind: 'configuration', mention: reference });
    expect(problem.message).toContain(message);
    expect(problem.hint).toContain(hint);
  });
});

describe('imports', () => {
  const files = {
    'demo.ts': `import { writeFileSync } from 'node:fs';
      import { a } from './lib/a.js';
      import type { Unused } from './types';
      import limits from './limits.json' with { type: 'json' };
      import other from 'other';
      export * from './lib/b';
      // import './commented';
      const text = "require('./quoted')";
      writeFileSync(new URL('ran', import.meta.url), text);
      export const total = async (): Promise<Unused> => a + limits.most + other + (await import(\`./late.mjs\`)).late;`,
    'lib/a.ts': "import c from '../c.cjs'; export const a = 1 + c;",
    'lib/b.ts': "import '../demo'; export const b = 2;",
    'c.cjs': "try { require('./optional'); } catch {} module.exports = require('./d').d;",
    'd.ts': 'export const d: number = 10;',
    'late.mjs': 'export const late = 100;',
    'limits.json': '{"most": 1000}',
    'node_modules/other/index.js': 'module.exports = 10000;',
    'types.ts': 'export type Unused = number;',
    'commented.ts': '',
    'quoted.ts': '',
  };

  test('are followed without running anything', () => {
    const { modules, folder } = modulesWith(files);
    const [first, ...others] = modules.locate('demo.total').map((file) => relative(folder, file));
    expect(first).toBe('demo.ts');
    expect(others.sort()).toEqual(['c.cjs', 'd.ts', 'late.mjs', 'lib/a.ts', 'lib/b.ts', 'limits.json']);
    expect(existsSync(join(folder, 'ran'))).toBe(false);
  });

  test('all work, asked for at once', async () => {
    const { modules } = modulesWith(files);
    const [total, b] = await Promise.all([
      modules.importExport('demo.total'),
      modules.importExport('demo.b'),
    ]);
    expect([await total(), b]).toEqual([11111, 2]);
  });

  test('of a linked package are local', () => {
    const { modules, folder } = modulesWith({
      'shared/index.js': 'exports.f = 1;',
      'node_modules/.keep': '',
    });
    symlinkSync(join(folder, 'shared'), join(folder, 'node_modules/linked'), 'junction');
    expect(modules.locate('linked.f')).toEqual([join(folder, 'shared/index.js')]);
  });

  test.each([
    ['own.ts', "export { table } from 'arquero'; export { StagerunError } from 'stagerun';"],
    ['own.mjs', "export { table } from 'arquero'; export { StagerunError } from 'stagerun';"],
    [
      'own.cjs',
      "exports.table = require('arquero').table; exports.StagerunError = require('stagerun').StagerunError;",
    ],
  ])('of arquero and stagerun are our own in %s', async (file, source) => {
    const { modules } = modulesWith({
      'demo.ts': `export * from './${file}';`,
      [file]: source,
      'node_modules/arquero/index.js': 'exports.table = "another copy";',
    });
    expect(await modules.importExport('demo.table')).toBe(arquero.table);
    expect(await modules.importExport('demo.StagerunError')).toBe(StagerunError);
  });

  test('load the library only where it is used, and are cached outside the project', async () => {
    const [folder, cache] = [folderWith({ 'demo.ts': 'export const value = 1;' }), folderWith()];
    const loadLibrary = vi.fn();
    vi.stubEnv('XDG_CACHE_HOME', cache);
    await new Modules(folder, loadLibrary).importExport('demo.value').finally(vi.unstubAllEnvs);
    expect(loadLibrary).not.toHaveBeenCalled();
    expect(readdirSync(folder)).toEqual(['demo.ts']);
    expect(readdirSync(join(cache, 'stagerun/modules'))).toHaveLength(1);
  });
});

test('a spread keeps its meaning when it is compiled', async () => {
  const { modules } = modulesWith({
    'demo.ts': 'export const f = ({ id, ...rest }) => ({ ...rest, a: id });',
  });
  const f = await modules.importExport('demo.f');
  expect(Object.entries(f({ id: 1, a: 2, b: 3 }))).toEqual([
    ['a', 1],
    ['b', 3],
  ]);
  expect(String(f)).toContain('...null');
});

describe('errors', () => {
  test.each([
    ['export const f = (: ;', 'lib (old)/bad.ts has a syntax error: unexpected token'],
    ['export const f = JSON.nothing.at;', 'loading demo.ts failed: TypeError: Cannot read'],
    ["import './absent';", 'cannot find "./absent", which lib (old)/bad.ts imports'],
  ])('in loading %s show its line', async (sourceLine, message) => {
    const { modules } = modulesWith({
      'demo.ts': "export * from './lib (old)/bad';",
      'lib (old)/bad.ts': `interface A {\n  a: 1;\n}\n${sourceLine}\n`,
    });
    for (const _attempt of [1, 2]) {
      const problem = await problemOf(() => modules.importExport('demo.f'));
      expect(problem.message).toContain(message);
      expect(problem.position).toMatchObject({ file: 'lib (old)/bad.ts', line: 4, sourceLine });
    }
  });

  test('deep inside arquero show the line that called it', async () => {
    const { modules } = modulesWith({
      'demo.ts': `import { table } from 'arquero';
export async function f() {
  await 1;
  return table({ a: [1] }).filter((d) => 1 + (2 + (3 + (4 + d.b))));
}`,
    });
    const f = await modules.importExport('demo.f');
    expect(await problemOf(() => modules.javascript.call('demo.f', f))).toMatchObject({
      kind: 'run',
      message: expect.stringMatching(/^demo.f failed: Invalid column reference/),
      position: { file: 'demo.ts', line: 4 },
    });
  });
});
