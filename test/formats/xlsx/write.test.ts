import { expect, it } from 'vitest';
import { tableOf } from '../../../src/frame/table/table.js';
import { MissingVector } from '../../../src/frame/table/vector.js';
import { dataFiles } from '../../support/data-files.js';
import { tableFrom } from '../../support/tables.js';

const write = (table, options = {}) => dataFiles().write('t.xlsx', table, options);
const blank = (columns, rows) =>
  tableOf(
    Array.from({ length: columns }, (_, i) => ({
      name: `c${i}`,
      type: 'empty',
      vector: new MissingVector(rows),
    })),
  );

it('refuses what a sheet cannot hold', async () => {
  await expect(write(blank(1, 1_048_576))).rejects.toThrow('at most 1,048,576 rows, the header included');
  await expect(write(blank(16_385, 0))).rejects.toThrow('at most 16,384 columns');
  await expect(write(tableFrom({ note: ['', 'x'.repeat(32_768)] }))).rejects.toThrow(
    'column "note" has 32,768 characters in row 3',
  );
});

it.each(['', 'a/b', "'a", 'x'.repeat(32)])('refuses the sheet name %j', async (name) => {
  await expect(write(blank(1, 1), { sheet_name: name })).rejects.toThrow('does not allow the sheet name');
});
