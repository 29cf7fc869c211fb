import { expect, test } from 'vitest';
import { textTable } from '../../src/cli/text-table.js';

test('lines up more rows than a call can take as arguments', () => {
  const rows = [['id', 'ward'], ...Array.from({ length: 200_000 }, () => ['100', 'A'])];
  expect(textTable(rows).split('\n', 2)).toEqual(['id   ward', '100  A']);
});
