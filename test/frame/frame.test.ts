import { expect, test } from 'vitest';
import { parseExpression } from '../../src/frame/expression/syntax/parse.js';
import { column, summary } from '../../src/frame/expression/tree.js';
import { usedColumns } from '../../src/frame/used-columns.js';
import { columnsIn, onEachEngine } from '../support/tables.js';

onEachEngine('Frame', (frameOf) => {
  const on = [[column('k'), column('k')]];
  const sides = () => [
    frameOf({ k: [2, null, 1, 3] }),
    frameOf({ k: [1, 9, 2, null, 1], v: ['a', 'b', 'c', 'd', 'e'] }),
  ];

  test.each([
    ['inner', { k: [2, 1, 1], v: ['c', 'a', 'e'] }],
    ['left', { k: [2, null, 1, 1, 3], v: ['c', null, 'a', 'e', null] }],
    ['full', { k: [2, null, 1, 1, 3, null, null], v: ['c', null, 'a', 'e', null, 'b', 'd'] }],
    ['semi', { k: [2, 1] }],
    ['anti', { k: [null, 3] }],
  ])('a %s join keeps the left order, and a missing key matches nothing', async (type, expected) => {
    const [left, right] = sides();
    expect(await columnsIn(left.join(right, { type, on }, ['v']))).toEqual(expected);
  });

  test('integers beyond 2^53 keep every digit through a join, a sort and a sum', async () => {
    const [a, b] = [9007199254740992n, 9007199254740993n];
    const joined = frameOf({ k: [b, a] }).join(frameOf({ k: [a, b], v: ['a', 'b'] }), { type: 'inner', on }, [
      'v',
    ]);
    expect(await columnsIn(joined.sort([{ by: column('k') }]))).toEqual({ k: [a, b], v: ['a', 'b'] });
    expect(await joined.summarise([summary('sum', column('k'))])).toEqual([a + b]);
  });

  test('stacking an integer that a float would round is an error', async () => {
    const stacked = frameOf({ id: [9007199254740993n] }).concat([frameOf({ id: [0.5] })]);
    await expect(stacked.collect()).rejects.toThrow(/"id" cannot become float/);
  });

  test('groups come in the order of their first rows, and missing is a group', async () => {
    const frame = frameOf({ k: ['b', null, 'a', 'b', null], v: [1, 2, 3, 4, 5] });
    const totals = frame.groupBy(['k']).aggregate([['v', summary('sum', column('v'))]]);
    expect(await columnsIn(totals)).toEqual({ k: ['b', null, 'a'], v: [5, 7, 3] });
  });

  test('a row keeps its origin through a filter and a sort', async () => {
    const frame = frameOf({ v: [3, 0, 1, 2] }).withOrigins(100);
    const sorted = frame.filter(parseExpression('d => d.v > 0')).sort([{ by: column('v') }]);
    expect(await columnsIn(sorted.select([['origin', sorted.origin]]))).toEqual({ origin: [102, 103, 100] });
  });

  test('the used columns are those that decide rows or values', () => {
    const source = frameOf({ kept: [1], tested: [1], summed: [1], idle: [1], overwritten: [1] });
    const result = source
      .derive([['overwritten', parseExpression('d => d.summed * 2')]])
      .filter(parseExpression('d => d.tested > 0'))
      .select(['kept', 'overwritten']);
    expect([...usedColumns([result.relation]).get(source.relation)].sort()).toEqual([
      'kept',
      'summed',
      'tested',
    ]);
  });
});
