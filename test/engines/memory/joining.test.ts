import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinRows } from '../../../src/engines/memory/joining.js';
import { vectorOf } from '../../../src/frame/table/builder.js';

function byNestedLoops(type, missingMatches, left, right) {
  const matches = (a, b) => a === b && (a !== null || missingMatches);
  const pairs = left.flatMap((key, row) => {
    const found = [...right.keys()].filter((other) => matches(key, right[other]));
    if (type === 'semi' || type === 'anti') return found.length > 0 === (type === 'semi') ? [[row]] : [];
    const keepsAlone = found.length === 0 && (type === 'left' || type === 'full');
    return (keepsAlone ? [-1] : found).map((other) => [row, other]);
  });
  const alone = [...right.keys()].filter((row) => !left.some((key) => matches(key, right[row])));
  return [...pairs, ...(type === 'right' || type === 'full' ? alone.map((row) => [-1, row]) : [])];
}

const serial = fc.integer({ min: -2, max: 5 });
const anyKey = fc.option(fc.oneof(serial, serial, fc.constantFrom(0.5, 1e-300, 2 ** 32 + 1, Infinity)));

test.each(['inner', 'left', 'right', 'full', 'semi', 'anti'])(
  'a %s join pairs the rows that nested loops do',
  (type) => {
    const rightKeys = fc.oneof(fc.uniqueArray(serial), fc.array(serial), fc.array(anyKey));
    fc.assert(
      fc.property(fc.array(anyKey), rightKeys, fc.boolean(), (left, right, missingMatches) => {
        const key = { type: 'float', left: vectorOf('float', left), right: vectorOf('float', right) };
        const rows = joinRows({ type, missingMatches }, [key], left.length, right.length);
        const pairs = [...(rows.left ?? left.keys())].map((row, at) => [
          row,
          ...rows.right.subarray(at, at + 1),
        ]);
        expect(pairs).toEqual(byNestedLoops(type, missingMatches, left, right));
      }),
    );
  },
);
