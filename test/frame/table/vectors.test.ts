import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareText } from '../../../src/frame/expression/order.js';
import { concatVectors, vectorOf } from '../../../src/frame/table/builder.js';
import { columnFromValues } from '../../../src/frame/table/values.js';
import { cellsOf, RowNumberVector } from '../../../src/frame/table/vector.js';

const text = fc.string({ unit: 'binary', maxLength: 8 });
const cells = {
  string: text,
  float: fc.double({ noNaN: true }),
  integer: fc.oneof(fc.integer(), fc.bigInt({ min: 2n ** 53n, max: 2n ** 63n - 1n })),
  boolean: fc.boolean(),
};

test.each(Object.keys(cells))('a vector gives back its %s cells, whole, stacked and taken', (type) => {
  const column = fc.array(fc.option(cells[type]));
  fc.assert(
    fc.property(column, column, (first, second) => {
      const all = [...first, ...second];
      const vector = concatVectors(type, [vectorOf(type, first), vectorOf(type, second)]);
      expect(cellsOf(vector)).toEqual(all);
      expect(cellsOf(vector.take(Int32Array.from([...all.keys(), -1]).reverse()))).toEqual([
        null,
        ...all.toReversed(),
      ]);
    }),
  );
});

test('text survives the point at which repeats are no longer looked for', () => {
  const values = Array.from({ length: 70_000 }, (_, row) => `v${row % 40_000}`);
  expect(cellsOf(vectorOf('string', values)).join()).toBe(values.join());
});

test('text is ordered as its UTF-8 bytes are', () => {
  fc.assert(
    fc.property(text, text, (a, b) => {
      expect(Math.sign(compareText(a, b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
    }),
  );
});

test.each([
  [[1, 2.5, undefined], 'float', [1, 2.5, null]],
  [[1, 'x', true], 'string', ['1', 'x', 'true']],
  [[9007199254740993n, 0.5], 'string', ['9007199254740993', '0.5']],
  [[new Date('1970-01-02'), Number.NaN], 'date', [1, null]],
])('the values %s make a %s column that loses none', (values, type, expected) => {
  const column = columnFromValues('a', values.length, (row) => values[row]);
  expect([column.type, cellsOf(column.vector)]).toEqual([type, expected]);
});

test('text is the same read in order, in strides or backwards, with and without accents nearby', () => {
  const values = Array.from({ length: 40_000 }, (_, row) =>
    row % 997 === 0 ? 'é'.repeat(row % 5) : `${'v'.repeat(row % 4001 ? 1 : 5000)}${row}`,
  );
  const vector = vectorOf('string', values);
  for (const step of [1, 7, 1201, values.length - 1]) {
    const rows = values.map((_, nth) => (nth * step) % values.length);
    expect(rows.filter((row) => vector.get(row) !== values[row])).toEqual([]);
  }
});

test('an integer beyond 64 bits is refused, not wrapped', () => {
  expect(() => vectorOf('integer', [2n ** 63n])).toThrow('does not fit in 64 bits');
});

test('row numbers follow their rows through two takes, and a missing row stays missing', () => {
  const numbers = new RowNumberVector(2 ** 36, 3);
  expect(cellsOf(numbers)).toEqual([2 ** 36, 2 ** 36 + 1, 2 ** 36 + 2]);
  const taken = numbers.take(Int32Array.of(2, -1, 0)).take(Int32Array.of(2, 1, -1, 0));
  expect(cellsOf(taken)).toEqual([2 ** 36, null, null, 2 ** 36 + 2]);
});
