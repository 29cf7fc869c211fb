// A mapping is one look-up, however many pairs it has.
import { expect, test } from 'vitest';
import { parseExpression } from '../../../src/frame/expression/syntax/parse.js';
import { argumentsOf, call, choose, column, indexIn, partsOf } from '../../../src/frame/expression/tree.js';
import { columnOf, tableOf } from '../../../src/frame/table/table.js';
import { replace } from '../../../src/steps/transformations/pandas/replace.js';
import { inMemory } from '../../support/duckdb.js';
import { transform } from '../../support/steps.js';
import { columnsIn, onEachEngine, typesIn } from '../../support/tables.js';

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const callsIn = ({ relation }) =>
  relation.values.flatMap((value) => [...partsOf(value, argumentsOf)]).filter(({ kind }) => kind === 'call');

onEachEngine('long mappings', (frameOf) => {
  const replaced = async (table, to_replace, value) =>
    (await transform(replace, { to_replace, value }, frameOf(table))).data;
  const derived = (table, expression) => frameOf(table).select([['y', expression]]);

  test.each([20, 3000])(
    'replace with %i pairs keeps the order, and the values that it lacks',
    async (size) => {
      const [old, fresh] = [times(size, (n) => `c${n}`), times(size, (n) => `c${n + 1}`)];
      const frame = await replaced(
        { x: ['c7', 'other', null, 'c0', `c${size - 1}`] },
        [...old, null],
        [...fresh, "it's"],
      );
      expect(callsIn(frame).length).toBeLessThan(10);
      const reasons = await inMemory(async () =>
        expect((await columnsIn(frame)).x).toEqual(['c8', 'other', "it's", 'c1', `c${size}`]),
      );
      expect(reasons).toEqual([]);
    },
  );

  test.each([20, 100])('replace with %i pairs of each type', async (size) => {
    const numbers = times(size, (n) => n);
    const halves = await replaced({ 'x:float': [-0, 3, 0.5] }, numbers, [
      ...times(size - 1, (n) => n / 2),
      null,
    ]);
    expect((await columnsIn(halves)).x).toEqual([0, 1.5, 0.5]);

    const labels = await replaced(
      { x: [2, 500, null] },
      numbers,
      times(size, (n) => `n${n}`),
    );
    expect((await columnsIn(labels)).x).toEqual(['n2', '500', null]);

    const days = times(size, (n) => `${1900 + n}-01-01`);
    const dates = await replaced({ 'x:date': ['1903-01-01', '2024-02-29'] }, days, null);
    expect((await columnsIn(dates)).x).toEqual([null, '2024-02-29']);

    const prices = tableOf([columnOf({ name: 'x', type: 'decimal(5,2)' }, [3, 0.1])]);
    const money = await replaced(
      prices,
      numbers,
      times(size, (n) => n + 0.25),
    );
    expect([typesIn(money).x, (await columnsIn(money)).x]).toEqual(['decimal(5,2)', [3.25, 0.1]]);
  });

  test('a value that is replaced need not fit the new type', async () => {
    const wide = 2n ** 60n + 1n;
    const frame = await replaced({ x: [wide, 99] }, [String(wide), ...times(60, (n) => n)], 0.5);
    expect((await columnsIn(frame)).x).toEqual([0.5, 99]);
  });

  test('op.recode takes thousands of pairs, of which the last for a key holds', async () => {
    const pairs = times(3000, (n) => `c${n}: ${n}`).join(', ');
    const table = { x: ['c2999', 'c5', null, 'c'], n: [1, 2, 3, 4] };
    const frame = derived(table, parseExpression(`op.recode(d.x, {${pairs}, c5: 0, null: 7}, d.n * 10)`));
    expect(callsIn(frame).length).toBeLessThan(10);
    expect((await columnsIn(frame)).y).toEqual([2999, 0, 7, 40]);
  });

  test('a choice that is computed is computed only where it is chosen', async () => {
    const table = { x: ['a', 'b', 'z'], n: [3, 2n ** 62n, 2n ** 62n] };
    const chosen = choose(indexIn(column('x'), ['a', 'b']), [call('multiply', column('n'), 4), 1]);
    expect((await columnsIn(derived(table, chosen))).y).toEqual([12, 1, null]);
  });
});
