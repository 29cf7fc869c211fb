import { expect, test } from 'vitest';
import { projectWith } from '../support/project.js';

const entry = { connection: 'ward', table: 't', receipt: 't.json' };
const load = { path: 'visits.csv' };

test.each([
  [{ write: { connection: 'ward', table: 't' } }, 'missing option "receipt" (DVC tracks only files'],
  [{ write: { table: 't', receipt: 't.json' } }, 'missing option "connection"'],
  [{ write: { ...entry, path: 't.csv' } }, 'a write to a database has no "path"'],
  [{ write: { ...entry, schema: 'clinic' } }, 'table: clinic.visits'],
  [{ write: { ...entry, if_exists: 'truncate' } }, '"if_exists"'],
  [{ write: { ...entry, password: 'correct-horse' } }, 'a password must not be in the params file'],
  [{ write: { ...entry, table: 'é'.repeat(32) } }, 'longer than the 63 bytes'],
  [{ write: { ...entry, table: 't_{key}' } }, 'the key of a table is written "${key}"'],
  [{ write: { ...entry, receipt: 'visits.csv' } }, 'is also an input'],
  [
    { write: entry, transformations: [{ id: 'rename', columns: { ward: 'w'.repeat(64) } }] },
    'longer than the 63 bytes',
  ],
  [{ write: entry, load: { path: '*.csv' } }, 'would all have one receipt'],
  [{ write: { ...entry, receipt: '${key}.json' }, load: { path: '*.csv' } }, 'written twice (put ${key}'],
  [{ write: { ...entry, receipt: '${item}.json' }, foreach: [1, 2] }, 'written twice (put ${item}'],
  [
    { write: [entry, { ...entry, connection: 'lab', receipt: 'u.json' }] },
    'cannot write to both "ward" and "lab"',
  ],
  [
    { write: { ...entry, connection: '${item}', receipt: '${item}.json' }, foreach: ['ward', 'lab'] },
    'run one item at a time',
  ],
  [{ write: entry }, 'no URL for connection "ward"'],
])('%j is a mistake, found before any row is read', async (stage, words) => {
  const project = projectWith({ s: { load, ...stage } });
  const { kind, message } = await project.failure();
  expect([kind, message, project.logged]).toEqual(['configuration', expect.stringContaining(words), []]);
});

test("a user's own writer keeps options of the same names", async () => {
  const write = { ...entry, path: 'out.json', format: 'custom', import_from: './io.js#write' };
  const source =
    "import fs from 'node:fs';\nexport const write = (_, path, options) => fs.writeFileSync(path, JSON.stringify(options));";
  const project = projectWith({ s: { load, write } }, { 'io.js': source });
  await project.run();
  expect(JSON.parse(project.text('out.json'))).toEqual(entry);
});
