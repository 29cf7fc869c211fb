import { expect, test } from 'vitest';
import { whyNotOnWindows } from '../../src/config/windows-names.js';

test.each([
  '09:00.csv',
  'a?.csv',
  'a"b/c.csv',
  'a\tb',
  'NUL',
  'out/nul.tar.gz',
  'Com1 .csv',
  'LPT²/a',
  'a./b',
  'a ',
])('Windows refuses %j', (path) => expect(whyNotOnWindows(path)).toMatch(/^Windows/));

test.each(['../out/./a.csv', '/data/null.csv', 'com10.csv', 'a.nul', 'é 50% 😀.csv'])(
  'Windows allows %j',
  (path) => expect(whyNotOnWindows(path)).toBeUndefined(),
);
