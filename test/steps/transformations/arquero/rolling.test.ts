import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoryExecutor } from '../../../../src/engines/memory/executor.js';
import { withFloatsWhereNeeded } from '../../../../src/frame/expression/too-many-digits.js';
import { Frame } from '../../../../src/frame/frame.js';
import { columnOf, tableOf } from '../../../../src/frame/table/table.js';
import { parseRolling } from '../../../../src/steps/transformations/arquero/rolling.js';
import { runs } from '../../../engines/duckdb/agreement.js';
import { duckDb, inMemory } from '../../../support/duckdb.js';
import { columnsIn, onEachEngine, tableFrom } from '../../../support/tables.js';

function rolled(frame, aggregates, rows) {
  const values = aggregates.map((name) => [name, parseRolling({ rolling: `op.${name}(d.x)`, frame: rows })]);
  return columnsIn(frame.select(values));
}

const total = (values) => values.reduce((a, b) => a + b);
const inOrder = (values) => values.toSorted((a, b) => a - b);
const DEFINITIONS = {
  valid: (values) => values.length,
  sum: total,
  mean: (values) => total(values) / values.length,
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
  median: (values) => (inOrder(values)[(values.length - 1) >> 1] + inOrder(values)[values.length >> 1]) / 2,
  variancep: (values) => total(values.map((x) => (x - total(values) / values.length) ** 2)) / values.length,
};
const AGGREGATES = Object.keys(DEFINITIONS);

const side = fc.oneof(fc.nat(4), fc.nat(30), fc.constantFrom(null, 450, 2 ** 40));
const frames = fc.tuple(side, side).filter(([back, ahead]) => back !== null || ahead !== null);
const offsets = ([back, ahead]) => [back === null ? null : 0 - back, ahead];
const rowsOf = (value) =>
  fc.array(fc.record({ g: fc.nat(2), x: fc.option(value) }), { maxLength: 40, size: 'max' });
const grouped = (executor, rows, type = 'float') =>
  Frame.of(
    executor,
    tableFrom({ 'g:integer': rows.map(({ g }) => g), [`x:${type}`]: rows.map(({ x }) => x) }),
    'data',
  ).groupBy(['g']);

test('each aggregate is that of the values in the frame', () =>
  fc.assert(
    fc.asyncProperty(
      rowsOf(fc.integer({ min: -50, max: 50 })),
      frames,
      fc.constantFrom('float', 'integer'),
      async (rows, frame, type) => {
        const actual = await rolled(grouped(memoryExecutor, rows, type), AGGREGATES, offsets(frame));
        for (const [index, row] of rows.entries()) {
          const group = rows.filter(({ g }) => g === row.g);
          const [at, [back, ahead]] = [group.indexOf(row), frame.map((count) => count ?? Infinity)];
          const values = group.slice(Math.max(0, at - back), at + ahead + 1).flatMap(({ x }) => x ?? []);
          for (const [name, definition] of Object.entries(DEFINITIONS)) {
            if (values.length === 0 && name !== 'valid') expect(actual[name][index], name).toBeNull();
            else expect(actual[name][index], name).toBeCloseTo(definition(values), 9);
          }
        }
      },
    ),
    runs(60),
  ));

test('the engines agree to the last bit', () =>
  fc.assert(
    fc.asyncProperty(
      rowsOf(
        fc.oneof(
          { weight: 12, arbitrary: fc.integer().map((whole) => whole / 997) },
          { weight: 1, arbitrary: fc.constantFrom(0, -0, 1e300, -1e300, 5e-324, Infinity, -Infinity) },
        ),
      ),
      frames,
      async (rows, frame) => {
        const on = (executor) => rolled(grouped(executor, rows), AGGREGATES, offsets(frame));
        expect(await on(duckDb)).toEqual(await on(memoryExecutor));
      },
    ),
    runs(15),
  ));

test('a long table agrees too, and stays in SQL', async () => {
  const rows = Array.from({ length: 40_000 }, (_, row) => ({ g: row % 9 ? 0 : 1, x: Math.sin(row) }));
  const on = (executor) => rolled(grouped(executor, rows), ['median', 'stdev'], [-400, 70]);
  const expected = await on(memoryExecutor);
  expect(await inMemory(async () => expect(await on(duckDb)).toEqual(expected))).toEqual([]);
});

onEachEngine('rolling', (frameOf) => {
  const lastOf = (columns) => Object.values(columns).map((values) => values.at(-1));

  test.each([3, 500])('a value leaves no trace once it has left a frame of %i rows', async (size) => {
    const x = [1e300, Infinity, null, -Infinity, ...Array(size).fill(0.25)];
    const columns = await rolled(frameOf({ x }), AGGREGATES, [1 - size, 0]);
    expect(lastOf(columns)).toEqual([size, size / 4, 0.25, 0.25, 0.25, 0.25, 0]);
  });

  test('opposite infinities have no sum, and an infinity has no variance', async () => {
    expect(await rolled(frameOf({ x: [1.5, Infinity, -Infinity] }), ['sum', 'variancep'], [-2, 0])).toEqual({
      sum: [1.5, Infinity, null],
      variancep: [0, null, null],
    });
  });

  test.each([300, 600])('the variance of %i large values that are close keeps its digits', async (size) => {
    const x = Array.from({ length: size }, (_, row) => 1e12 + (row % 3));
    const [variance] = lastOf(await rolled(frameOf({ 'x:float': x }), ['variancep'], [1 - size, 0]));
    expect(variance).toBeCloseTo(2 / 3, 13);
  });

  test('floats are added in halves, which released outputs rest on', async () => {
    const [sum] = lastOf(await rolled(frameOf({ x: [0.1, 0.2, 0.3] }), ['sum'], [-2, 0]));
    expect(sum).toBe(0.1 + (0.2 + 0.3));
    expect(sum).not.toBe(0.1 + 0.2 + 0.3);
  });

  test('more rows do not change the results of earlier ones', async () => {
    const x = Array.from({ length: 70 }, (_, row) => Math.sin(row));
    const of = async (count) => (await rolled(frameOf({ x: x.slice(0, count) }), ['stdev'], [null, 2])).stdev;
    expect((await of(70)).slice(0, 20)).toEqual((await of(22)).slice(0, 20));
  });

  test('a sum of integers is exact, and an error only where it does not fit', async () => {
    const big = 2n ** 62n;
    const frame = frameOf({ 'x:integer': [big + 1n, -big, big, big - 1n] });
    expect((await rolled(frame, ['sum'], [-1, 0])).sum).toEqual([big + 1n, 1, 0, 2n * big - 1n]);
    await expect(rolled(frameOf({ x: [big, big] }), ['sum'], [-1, 0])).rejects.toThrow(
      'does not fit in 64 bits',
    );
  });

  test('a sum of decimals is exact, and a float where it has too many digits', async () => {
    const sumOf = (cells) => {
      const table = tableOf([columnOf({ name: 'x', type: 'decimal(18,1)' }, cells)]);
      return withFloatsWhereNeeded(async () => (await rolled(frameOf(table), ['sum'], [-1, 0])).sum);
    };
    expect(await sumOf([0.1, 0.2, null, null])).toEqual([0.1, 0.3, 0.2, null]);
    expect(await sumOf(['90000000000000000.1', '90000000000000000.1'])).toEqual([9e16, 18e16]);
  });

  test('text has extremes, and a frame with no end has a last value', async () => {
    expect(await rolled(frameOf({ x: ['b', null, 'a', 'c'] }), ['min', 'last_value'], [0, null])).toEqual({
      min: ['a', 'a', 'a', 'c'],
      last_value: ['c', 'c', 'c', 'c'],
    });
  });
});
