import { expect, test } from 'vitest';
import { importProblems } from '../../scripts/import-order.js';

const problemsIn = (sources) => importProblems(new Map(Object.entries(sources)));

test('an import may point down', () => {
  expect(problemsIn({ 'run/a.ts': "import { b } from '../plan/b.js';", 'plan/b.ts': '' })).toEqual([]);
});

test.each([
  "import { a } from '../run/a.js';",
  "import type { A } from '../run/a.js';",
  "import '../run/a.js';",
  "export * from '../run/a.js';",
  "await import('../run/a.js');",
])('%s may not point up', (text) => {
  expect(problemsIn({ 'run/a.ts': '', 'plan/b.ts': text })).toEqual([
    'plan/b.ts imports run/a.ts, which is above it',
  ]);
});

test('a folder of the list is apart from the one that holds it', () => {
  expect(problemsIn({ 'engines/sql/a.ts': "import '../duckdb/b.js';", 'engines/duckdb/b.ts': '' })).toEqual([
    'engines/sql/a.ts imports engines/duckdb/b.ts, which is above it',
  ]);
});

test('a cycle inside one folder is found', () => {
  expect(problemsIn({ 'run/a.ts': "import './b.js';", 'run/b.ts': "import './a.js';" })).toEqual([
    'a cycle: run/a.ts → run/b.ts → run/a.ts',
  ]);
});

test('a new folder must be listed', () => {
  expect(problemsIn({ 'extras/a.ts': '' })).toEqual(['extras/a.ts is in no folder of the list']);
});
