import fc from 'fast-check';
import { expect, test } from 'vitest';
import { groupRows } from '../../../src/engines/memory/grouping.js';
import { sortRows } from '../../../src/engines/memory/sorting.js';
import { vectorOf } from '../../../src/frame/table/builder.js';

const bytesOrder = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const numberOrder = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const suffix = fc.string({ unit: fc.constantFrom('a', '\0', 'é', '\uffff', '😀'), maxLength: 9 });
const kinds = [
  ['float', fc.oneof(fc.double({ noNaN: true }), fc.constantFrom(0, -0, Infinity, -Infinity)), numberOrder],
  ['integer', fc.integer({ min: -50, max: 50 }), numberOrder],
  [
    'integer',
    fc.oneof(fc.integer(), fc.constantFrom(0, 2n ** 60n, 2n ** 60n + 1n, -(2n ** 60n), 2n ** 61n)),
    numberOrder,
  ],
  [
    'string',
    fc.tuple(fc.constantFrom('', 'patient-0000'), suffix).map((parts) => parts.join('')),
    bytesOrder,
  ],
];
const columnOf = (cell) => fc.array(fc.option(cell), { maxLength: 1500, size: 'max' });

test.each(kinds)('%s rows are sorted as a stable sort of an array does', (type, cell, order) => {
  fc.assert(
    fc.property(columnOf(cell), fc.boolean(), fc.boolean(), (cells, descending, missingFirst) => {
      const expected = [...cells.keys()].sort((i, j) => {
        const [a, b] = [cells[i], cells[j]];
        if (a === null || b === null) return ((a === null) - (b === null)) * (missingFirst ? -1 : 1);
        return descending ? order(b, a) : order(a, b);
      });
      expect(sortRows([{ by: vectorOf(type, cells), descending, missingFirst }], cells.length).join()).toBe(
        expected.join(),
      );
    }),
    { numRuns: 10 },
  );
});

test.each(kinds)('%s rows are grouped as a Map groups them', (type, cell) => {
  fc.assert(
    fc.property(columnOf(cell), (cells) => {
      const seen = new Map();
      const expected = cells.map((value) => seen.get(value) ?? seen.set(value, seen.size).size - 1);
      expect(groupRows([vectorOf(type, cells)], cells.length).ids.join()).toBe(expected.join());
    }),
    { numRuns: 10 },
  );
});
