import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { stagerun } from '../../../support/cli.js';
import { folderWith, textIn } from '../../../support/folder.js';
import { filesOf } from '../../../support/manual.js';

const root = resolve(import.meta.dirname, '../../../..');

const everyKind = JSON.stringify({
  columns: {
    'a "b"': { dtype: 'bool' },
    day: { dtype: 'date', isin: ['2024-01-01'] },
    at: { dtype: 'datetime64[ns, UTC]', nullable: true },
    either: { dtype: ['float32', 'str'] },
    grade: { dtype: 'uint8', checks: [{ isin: { allowed_values: [1, 2] } }] },
    loose: { dtype: 'object' },
    tags: { items: { dtype: 'str', nullable: true } },
    who: { fields: { name: { dtype: 'str' }, born: { dtype: 'date', required: false } } },
    'extra_.*': { regex: true },
  },
});

const params = `
clean:
  load: {path: in.csv, schema: {columns: {id: {dtype: int}}}}
  validations: [{id: custom, import_from: checks.f}]
`;

const manual = filesOf(join(root, 'docs/modules.md'));

test('what must compile does, and what must not does not', () => {
  // Just the library's exports of types, so that the compiler skips the rest of the source.
  const exports = textIn(root, 'src/index.ts').match(/export [^;]*schema\/typed[^;]*;/g);
  const compilerOptions = {
    ...{ strict: true, noEmit: true, skipLibCheck: true, module: 'preserve', lib: ['ES2023'], types: [] },
    paths: { stagerun: ['./library.ts'], arquero: [join(root, 'node_modules/arquero')] },
  };
  const folder = folderWith({
    // The modules of the manual that declare their types.
    'steps.ts': manual['steps.ts'],
    'typed.ts': manual['typed.ts'],
    'params.yaml': params,
    'checks.ts': `import { defineValidation } from 'stagerun';
      export const f = defineValidation({ input: 'schemas/visits.yaml', run: () => true });`,
    'schemas/visits.yaml': everyKind,
    'library.ts': exports.join('\n').replaceAll("'./", `'${root.replaceAll('\\', '/')}/src/`),
    'module.ts': readFileSync(join(import.meta.dirname, 'module.ts.txt'), 'utf8').replace(
      'EVERY_KIND',
      everyKind,
    ),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  expect(stagerun(folder, ['types'])).toMatchObject({ status: 0, stdout: '' });
  const { status, stdout } = spawnSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

test('types leaves a file of the user alone', () => {
  const folder = folderWith({ 'params.yaml': params, 'mine.ts': 'export {};' });
  expect(stagerun(folder, ['types', '--out', 'mine.ts']).status).toBe(2);
  expect(textIn(folder, 'mine.ts')).toBe('export {};');
});
