import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aggregators, sumFlags } from '../../../src/engines/memory/aggregates.js';
import { groupRows } from '../../../src/engines/memory/grouping.js';
import { toInteger } from '../../../src/expression/types.js';
import { vectorOf } from '../../../src/table/builder.js';

function exactSum(cells) {
  const present = cells.filter((cell) => cell !== null);
  return present.length === 0 ? null : toInteger(present.reduce((sum, cell) => sum + BigInt(cell), 0n));
}

test('integers sum exactly, on either side of 2^53, and those present are counted', () => {
  const integer = fc.oneof(fc.integer(), fc.constantFrom(2 ** 53 - 1, 1 - 2 ** 53, 2n ** 55n + 1n));
  fc.assert(
    fc.property(fc.array(fc.option(integer)), (cells) => {
      const input = {
        groups: groupRows([], cells.length),
        values: vectorOf('integer', cells),
        type: 'integer',
      };
      expect(aggregators.sum(input).get(0)).toBe(exactSum(cells));
      expect(aggregators.count_present(input).get(0)).toBe(cells.filter((cell) => cell !== null).length);
    }),
  );
});

test('conditions sum as ones and zeros', () => {
  fc.assert(
    fc.property(fc.array(fc.option(fc.boolean()), { maxLength: 4 }), (cells) => {
      expect(sumFlags(vectorOf('boolean', cells).values).get(0)).toBe(exactSum(cells));
    }),
  );
});
