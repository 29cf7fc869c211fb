import { expect, test } from 'vitest';
import { onEachEngine } from '../../../support/tables.js';
import { mistakeIn, valuesAfter } from '../built-ins.js';

onEachEngine('pandas methods that choose and order rows', (frameOf) => {
  const data = () =>
    frameOf({ row: [0, 1, 2, 3, 4, 5], a: [2, null, 1, 2, null, 1], b: ['x', null, 'y', 'x', 'x', null] });

  test.each([
    [{ id: 'dropna' }, [0, 2, 3]],
    [{ id: 'dropna', subset: 'a' }, [0, 2, 3, 5]],
    [{ id: 'dropna', subset: ['a', 'b'], how: 'all' }, [0, 2, 3, 4, 5]],
    [{ id: 'dropna', thresh: 2 }, [0, 2, 3, 4, 5]],
    [{ id: 'drop_duplicates' }, [0, 1, 2, 3, 4, 5]],
    [{ id: 'drop_duplicates', subset: 'a' }, [0, 1, 2]],
    [{ id: 'drop_duplicates', subset: 'a', keep: 'last' }, [3, 4, 5]],
    [{ id: 'drop_duplicates', subset: ['a', 'b'], keep: false }, [1, 2, 4, 5]],
    [{ id: 'sort_values', by: 'a' }, [2, 5, 0, 3, 1, 4]],
    [{ id: 'sort_values', by: 'a', ascending: false }, [0, 3, 2, 5, 1, 4]],
    [
      { id: 'sort_values', by: ['b', 'a'], ascending: [false, true], na_position: 'first' },
      [1, 5, 2, 4, 0, 3],
    ],
    [{ id: 'head' }, [0, 1, 2, 3, 4]],
    [{ id: 'head', n: -4 }, [0, 1]],
    [{ id: 'head', n: -9 }, []],
    [{ id: 'tail', n: 2 }, [4, 5]],
    [{ id: 'tail', n: 0 }, []],
    [{ id: 'tail', n: 9 }, [0, 1, 2, 3, 4, 5]],
    [{ id: 'tail', n: -4 }, [4, 5]],
    [{ id: 'reset_index', drop: true }, [0, 1, 2, 3, 4, 5]],
  ])('%j keeps the rows %j, however the table is grouped', async (step, rows) => {
    expect((await valuesAfter(step, data().groupBy(['b']))).row).toEqual(rows);
  });

  test('dropna looks at a wide table', async () => {
    const wide = Object.fromEntries(
      Array.from({ length: 1200 }, (_, index) => [`c${index}`, [1, index === 700 ? null : 2]]),
    );
    expect((await valuesAfter({ id: 'dropna' }, frameOf(wide))).c0).toEqual([1]);
  });

  test.each([
    [
      { id: 'dropna', subset: ['aa'] },
      { at: ['subset'], mention: 'aa' },
    ],
    [{ id: 'dropna', how: 'any', thresh: 1 }, { at: ['thresh'] }],
    [{ id: 'dropna', axis: 1, subset: [0] }, { at: ['subset'] }],
    [
      { id: 'drop_duplicates', subset: 'aa', keep: false },
      { at: ['subset'], mention: 'aa' },
    ],
    [
      { id: 'sort_values', by: 'aa' },
      { at: ['by'], hint: 'did you mean "a"?' },
    ],
    [{ id: 'sort_values', by: 'a', ascending: [true, false] }, { at: ['ascending'] }],
    [{ id: 'sort_values', by: 'a', axis: 1 }, { at: ['axis'] }],
  ])('%j is a mistake', async (step, problem) => {
    expect(await mistakeIn(step, data())).toMatchObject(problem);
  });
});
