import { expect, test } from 'vitest';
import { rowGroups } from '../../../src/formats/columnar/row-groups.js';
import { vectorOf } from '../../../src/frame/table/builder.js';
import { batchesOf, fieldsOf, tableOf } from '../../../src/frame/table/table.js';
import { SelectedVector } from '../../../src/frame/table/vector.js';

test.each([2 ** 17, 50_000])('a group ends at 64 MiB of repeated text, in batches of %i', async (size) => {
  const texts = vectorOf('string', ['', 'n'.repeat(1024)]);
  const vector = new SelectedVector(texts, new Int32Array(2 ** 17).fill(1));
  const table = tableOf([{ name: 'note', type: 'string', vector }]);
  const counts = [];
  for await (const group of rowGroups({ fields: fieldsOf(table), batches: () => batchesOf(table, size) }))
    counts.push(group.rowCount);
  expect(counts).toEqual([2 ** 16, 2 ** 16]);
});
