import { expect, test } from 'vitest';
import { call, cast, column } from '../../../src/frame/expression/tree.js';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { columnsIn, onEachEngine } from '../../support/tables.js';

const LONG = '9234567890123456.78';
const TINY = '0.123456789012345678';

onEachEngine('casts of decimals', (frameOf) => {
  const computed = async (type, cells, value) =>
    (await columnsIn(frameOf(tableOf([columnOf({ name: 'x', type }, cells)])).derive([['y', value]]))).y;

  // biome-ignore format: a cell and what it becomes
  test.each([
    ['string', 'decimal(5,2)', [[' 1.500 ', 1.5], ['+.5', 0.5], ['-5.', -5], ['-0', 0], ['0.00001e5', 1], ['12E-2', 0.12], ['0e999', 0],
      ['000999.99', 999.99], ['1000', null], ['1.005', null], ['1e999', null], ['.', null], ['', null], ['1_0', null], ['inf', null]]],
    ['string', 'decimal(18,2)', [[`${LONG}0`, LONG], [`1${LONG}`, null]]],
    ['string', 'decimal(18,18)', [[TINY, TINY], ['1', null]]],
    ['float', 'decimal(18,2)', [[0.07, 0.07], [-1.1, -1.1], [0.1 + 0.2, null], [1e15 + 0.5, 1e15 + 0.5], [1e16, null], [Infinity, null]]],
    ['float', 'decimal(18,18)', [[0.1, 0.1], [1e-18, 1e-18], [1e-19, null]]],
    ['integer', 'decimal(18,0)', [[10n ** 18n - 1n, '999999999999999999'], [10n ** 18n, null], [-7, -7]]],
    ['boolean', 'decimal(3,2)', [[true, 1], [false, 0]]],
    ['decimal(18,2)', 'decimal(3,1)', [[0.1, 0.1], [0.15, null], [99.99, null], [100, null], [LONG, null]]],
    ['decimal(18,2)', 'float', [[LONG, Number(LONG)], [0.07, 0.07]]],
    ['decimal(18,2)', 'integer', [['9234567890123457', 9234567890123457n], [2, 2], [2.5, null]]],
    ['decimal(18,0)', 'integer', [[123456789012345680, 123456789012345680n]]],
    ['decimal(18,2)', 'boolean', [[1, true], [0, false], [0.5, null]]],
    ['decimal(18,2)', 'string', [[LONG, LONG], [100, '100'], [-0.1, '-0.1'], [0, '0']]],
    ['decimal(18,18)', 'string', [[TINY, TINY], [0, '0'], [1.5e-7, '1.5e-7']]],
    ['decimal(18,2)', 'date', [[1, null]]],
  ])('%s to %s', async (from, to, pairs) => {
    const cells = [null, ...pairs.map(([cell]) => cell)];
    expect(await computed(from, cells, cast(column('x'), to))).toEqual([null, ...pairs.map(([, cell]) => cell)]);
  });

  test('an integer beyond 2^53 equals the decimal with its digits, and no other', async () => {
    const cells = [123456789012345680, '123456789012345681'];
    const equals = (integer) => computed('decimal(18,0)', cells, call('equal', column('x'), integer));
    expect(await equals(123456789012345680n)).toEqual([true, false]);
    expect(await equals(123456789012345681n)).toEqual([false, true]);
  });
});
