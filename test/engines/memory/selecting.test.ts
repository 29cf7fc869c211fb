import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoryExecutor } from '../../../src/engines/memory/executor.js';
import { selecting } from '../../../src/engines/memory/selecting.js';
import { call, column } from '../../../src/frame/expression/tree.js';
import { Frame } from '../../../src/frame/frame.js';
import { vectorOf } from '../../../src/frame/table/builder.js';
import { tableOf, takeRows } from '../../../src/frame/table/table.js';
import {
  cellsOf,
  compacted,
  hasNoMissing,
  presenceIn,
  rowRange,
  SelectedVector,
  sliceOf,
} from '../../../src/frame/table/vector.js';
import { nested, scalars, tables } from '../../formats/arbitrary-tables.js';
import { dataFiles } from '../../support/data-files.js';
import { columnsIn, tableFrom } from '../../support/tables.js';
import { withThreads } from '../../support/threads.js';

const cells = {
  string: fc.string({ maxLength: 3 }),
  integer: fc.oneof(fc.integer(), fc.constant(2n ** 60n)),
  boolean: fc.boolean(),
  list: fc.array(fc.nat(3), { maxLength: 2 }),
};

test.each(Object.keys(cells))('selections of selections of %s cells hold what arrays do', (type) => {
  let uncopied = 0;
  const picks = fc.array(fc.array(fc.option(fc.nat(), { freq: 40 })), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(fc.array(fc.option(cells[type], { freq: 10 })), picks, (all, picks) => {
      let [vector, expected] = [vectorOf(type, all), all];
      for (const pick of picks) {
        const rows = pick.map((row) => (row === null || expected.length === 0 ? -1 : row % expected.length));
        vector = selecting(Int32Array.from(rows))(vector);
        expected = rows.map((row) => expected[row] ?? null);
      }
      if (vector instanceof SelectedVector) uncopied++;
      const slice = sliceOf(vector, 0, Math.min(2, vector.length));
      expect(cellsOf(vector)).toEqual(expected);
      expect(cellsOf(vector.take(Int32Array.of(-1, ...expected.keys())))).toEqual([null, ...expected]);
      expect(hasNoMissing(vector)).toBe(!expected.includes(null));
      expect([...expected.keys()].map(presenceIn(vector))).toEqual(expected.map((cell) => cell !== null));
      expect(compacted(vector)).not.toBeInstanceOf(SelectedVector);
      expect([cellsOf(vector), cellsOf(slice)]).toEqual([expected, expected.slice(0, 2)]);
    }),
  );
  expect(uncopied).toBeGreaterThan(20);
});

test('a few rows are copied, so that the rest can be freed', () => {
  const vector = vectorOf('integer', [1, 2, 3, 4]);
  expect(selecting(Int32Array.of(0, 3))(vector)).toBeInstanceOf(SelectedVector);
  expect(selecting(Int32Array.of(3))(vector)).not.toBeInstanceOf(SelectedVector);
});

test('a row that a filter removed cannot fail a later step', async () => {
  const frame = Frame.of(memoryExecutor, tableFrom({ n: [1, 2n ** 62n, 3] }), 'data');
  const small = await frame.filter(call('less', column('n'), 9)).materialise();
  const product = [['n', call('multiply', column('n'), 4)]];
  expect(await columnsIn(await small.derive(product).collect())).toEqual({ n: [4, 12] });
  await expect(frame.derive(product).collect()).rejects.toThrow('64 bits');
});

test.each(['t.csv', 't.parquet', 't.arrow', 't.jsonl'])('%s has the same bytes from selections', (name) => {
  const files = dataFiles();
  const anyTable = tables({ ...scalars, ...nested }, {}, fc.integer({ min: 60, max: 90 }));
  const property = fc.asyncProperty(
    anyTable,
    fc.boolean(),
    fc.constantFrom(4, 10),
    async (whole, looksUp, batchSize) => {
      // As a join to a small table gives them, or else a filter.
      const table = looksUp ? takeRows(whole, Int32Array.of(0, 1, 2)) : whole;
      const all = rowRange(0, whole.rowCount);
      const rows = looksUp ? all.map((row) => row % 3) : all.filter((row) => row % 3);
      const select = selecting(rows);
      const selected = tableOf(table.columns.map((each) => ({ ...each, vector: select(each.vector) })));
      const bytesOf = async (given) =>
        (await withThreads(3, 4, () => files.write(name, given, {}, batchSize))).result.toString('latin1');
      expect(await bytesOf(selected)).toBe(await bytesOf(takeRows(table, rows)));
    },
  );
  return fc.assert(property, { numRuns: 16 });
});
