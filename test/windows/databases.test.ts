import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { driversFolder } from '../databases/servers.js';
import { windowsPath } from './set-up.js';
import { windowsProject } from './wine.js';

test('SQLite is read from a path with backslashes and spaces', () => {
  // SQLAlchemy needs none of its compiled parts, so Linux's copy serves.
  const lib = join(driversFolder(), '../lib');
  const packages = windowsPath(join(lib, readdirSync(lib)[0], 'site-packages'));
  const project = windowsProject({
    'make.py': `import sqlite3\nsqlite3.connect("my data/wärd.db").executescript("CREATE TABLE t (id INTEGER PRIMARY KEY, name); INSERT INTO t VALUES (9007199254740993, 'Siân')")`,
    'my data/keep': '',
    '.dvc/config': `['db "ward"']\n    url = sqlite:///my data\\wärd.db\n`,
    'params.yaml': { s: { load: { connection: 'ward', table: 't' }, write: { path: 'out.csv' } } },
  });
  project.run('python make.py');
  project.run('stagerun run s', { env: { PYTHONPATH: packages } });
  expect(project.text('out.csv')).toBe('id,name\n9007199254740993,Siân\n');
});
