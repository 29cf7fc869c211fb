import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aggregators } from '../../../src/engines/memory/aggregates.js';
import { groupRows } from '../../../src/engines/memory/grouping.js';
import { toInteger } from '../../../src/frame/expression/types.js';
import { vectorOf } from '../../../src/frame/table/builder.js';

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

test('the booleans that are present are counted', () => {
  fc.assert(
    fc.property(fc.array(fc.option(fc.boolean(), { freq: 2 }), { maxLength: 4 }), (cells) => {
      const input = { groups: groupRows([], cells.length), values: vectorOf('boolean', cells) };
      expect(aggregators.count_present(input).get(0)).toBe(cells.filter((cell) => cell !== null).length);
    }),
  );
});
