import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { pathKey, pathKeysBy } from '../../src/config/letter-case.js';
import { folderWith } from '../support/folder.js';

test('case is ignored only in the folders that ignore it, and in those yet to be made there', () => {
  const answers = { [resolve('/')]: false, [resolve('/mnt/c')]: true, [resolve('/mnt/c/strict')]: false };
  const keyOf = pathKeysBy((folder) => answers[folder]);
  const areOne = (a, b) => keyOf(resolve(a)) === keyOf(resolve(b));
  expect(areOne('/mnt/c/New/É.csv', '/mnt/c/new/é.CSV')).toBe(true);
  expect(areOne('/mnt/c/Straße.csv', '/mnt/c/STRASSE.csv')).toBe(false);
  expect(areOne('/mnt/c/a.csv', '/mnt/C/a.csv')).toBe(false);
  expect(areOne('/mnt/c/strict/A.csv', '/mnt/c/strict/a.csv')).toBe(false);
});

test.each([[['a.csv']], [['a.csv', 'A.csv']], [['1']]])(
  "this disk's keys agree with the disk: %j",
  (names) => {
    const folder = folderWith(Object.fromEntries(names.map((name) => [name, ''])));
    const ignoresCase = existsSync(join(folderWith({ x: '' }), 'X'));
    expect(pathKey(join(folder, 'North')) === pathKey(join(folder, 'north'))).toBe(ignoresCase);
  },
);
