// What a database would get wrong if it were left to rewrite our SQL as it likes.
import { describe, expect, test } from 'vitest';
import { call, column, over, summary } from '../../src/frame/expression/tree.js';
import { tableOf } from '../../src/frame/table/table.js';
import { NumberVector } from '../../src/frame/table/vector.js';
import { columnsIn } from '../support/tables.js';

const [x, key, flag] = ['x', 'key', 'flag'].map(column);
const square = () => call('multiply', x, x);
const on = (type) => ({ type, on: [[key, key]], missingMatches: false });

function multiplesOf(step: number, length: number, name = 'key') {
  const vector = new NumberVector(Float64Array.from({ length }, (_, row) => row * step));
  return tableOf([{ name, type: 'integer', vector }]);
}

export function orderOfSteps(frameOf) {
  test.each(['inner', 'semi'])('a slice is taken before a later %s join', async (type) => {
    const rows = frameOf(multiplesOf(1, 100, 'x')).derive([['odd', call('remainder', x, 2)]]);
    const keyed = frameOf(await rows.collect()).rename(new Map([['odd', 'key']]));
    const joined = keyed.slice(0, 6).join(frameOf({ key: [1] }), on(type), []);
    expect((await columnsIn(joined)).x).toEqual([1, 3, 5]);
  });

  test('the lowest rows of a join have all their matches', async () => {
    const joined = frameOf(multiplesOf(10, 30_000)).join(frameOf(multiplesOf(1, 300_000)), on('left'), [
      ['x', key],
    ]);
    const lowest = joined.sort([{ by: x, missingFirst: true }]).select(['x']);
    expect(await columnsIn(lowest.slice(0, 3))).toEqual({ x: [0, 10, 20] });
  });

  describe.each(['inner', 'left', 'semi'])('before a %s join, rows that a filter removed', (type) => {
    const kept = () => frameOf({ x: [3, 4, 2 ** 40], flag: [1, 1, 0], key: [1, 2, 1] });
    const isOdd = call('equal', call('remainder', call('abs', flag), 2), 1);

    test('are not computed', async () => {
      const squared = kept()
        .filter(isOdd)
        .derive([['x', square()]]);
      expect((await columnsIn(squared.join(frameOf({ key: [1, 2] }), on(type), []))).x).toEqual([9, 16]);
    });

    test('are not tested', async () => {
      const tested = kept()
        .filter(isOdd)
        .filter(call('greater', square(), 0));
      const { x } = await columnsIn(tested.join(frameOf({ key: [1] }), on(type), []));
      expect(x).toEqual(type === 'left' ? [3, 4] : [3]);
    });
  });
}

export function exactValues(frameOf) {
  test('an argument is not evaluated where the earlier ones decide', async () => {
    const rows = frameOf({ x: [3, 2 ** 40], key: [null, 1], flag: [null, 2] }).select([
      ['a', call('coalesce', key, square())],
      ['b', call('coalesce', flag, square())],
      ['c', call('and', call('less', x, 9), call('equal', call('pad_start', 'a', x, '.'), '..a'))],
    ]);
    expect(await columnsIn(rows)).toEqual({ a: [9, 1], b: [9, 2], c: [true, false] });
  });

  test('a zero keeps its sign when rows are sorted or grouped by it', async () => {
    const rows = frameOf({ 'x:float': [1, -0, 0] });
    expect(await columnsIn(rows.sort([{ by: x }]))).toEqual({ x: [-0, 0, 1] });
    expect(await columnsIn(rows.derive([['n', over([x], summary('row_number'))]]))).toEqual({
      x: [1, -0, 0],
      n: [1, 1, 2],
    });
  });

  test.each([
    [new Array(100).fill(0.9), 0.3, 0.9],
    [[1, 2], 0.25, 1.25],
    [[-Infinity, 1], 0.25, -Infinity],
    [[1, Infinity], 0.25, Infinity],
  ])('quantiles are exact (%#)', async (values, share, expected) => {
    const rows = frameOf({ 'x:float': values });
    expect(await rows.summarise([summary('quantile', x, share)])).toEqual([expected]);
  });
}
