import { expect, test } from 'vitest';
import { stepContexts } from '../../../support/steps.js';
import { columnsIn, onEachEngine, typesIn } from '../../../support/tables.js';
import { fromFile, mistakeIn, runStep, valuesAfter } from '../built-ins.js';

onEachEngine('pandas methods that choose and name columns', (frameOf) => {
  const data = () => frameOf({ a: [1, 1], b: [null, 2.5], c: [null, null] });

  test.each([
    [{ id: 'rename', columns: { a: 'b', b: 'a' } }, ['b', 'a', 'c']],
    [{ id: 'rename', mapper: { a: 2024 }, axis: 'columns' }, ['2024', 'b', 'c']],
    [{ id: 'rename', columns: { z: 'y' }, errors: 'ignore' }, ['a', 'b', 'c']],
    [{ id: 'drop', columns: 'b' }, ['a', 'c']],
    [{ id: 'drop', labels: ['a', 'z'], axis: 1, errors: 'ignore' }, ['b', 'c']],
    [{ id: 'dropna', axis: 'columns' }, ['a']],
    [{ id: 'dropna', axis: 1, how: 'all' }, ['a', 'b']],
    [{ id: 'set_index', keys: ['c', 'b'] }, ['c', 'b', 'a']],
  ])('%j gives the columns %j', async (step, names) => {
    expect((await runStep(step, data())).data.names).toEqual(names);
  });

  test('rename skips a table that lacks a column which another has', async () => {
    const frames = [data(), frameOf({ z: [1] }, 'other')];
    const tables = await runStep({ id: 'rename', columns: { z: 'y' } }, frames);
    expect([tables.data.names, tables.other.names]).toEqual([['a', 'b', 'c'], ['y']]);
    expect(await mistakeIn({ id: 'rename', columns: { z: 'y' }, errors: 'raise' }, frames)).toMatchObject({
      mention: 'z',
    });
  });

  test.each([
    [
      { id: 'rename', columns: { aa: 'x' } },
      { at: ['columns'], mention: 'aa', hint: 'did you mean "a"?' },
    ],
    [{ id: 'rename', columns: { a: 'b' } }, { message: 'table "data" would have two columns named "b"' }],
    [{ id: 'rename', mapper: { a: 'x' } }, { at: ['mapper'] }],
    [{ id: 'rename', index: { 0: 'x' } }, { at: ['index'] }],
    [
      { id: 'drop', columns: ['z'] },
      { at: ['columns'], mention: 'z' },
    ],
    [{ id: 'drop', labels: ['a'] }, { at: ['labels'] }],
    [{ id: 'drop', index: 0 }, { at: ['index'] }],
    [
      { id: 'set_index', keys: 'z' },
      { at: ['keys'], mention: 'z' },
    ],
  ])('%j is a mistake', async (step, problem) => {
    expect(await mistakeIn(step, data())).toMatchObject(problem);
  });

  test('set_index verifies that its keys are unique', async () => {
    const contexts = stepContexts();
    const frame = fromFile(data(), contexts);
    await expect(
      runStep({ id: 'set_index', keys: 'a', verify_integrity: true }, frame, contexts),
    ).rejects.toThrow('1 row: "1" (in.csv:3)');
    expect((await valuesAfter({ id: 'set_index', keys: 'b', verify_integrity: true }, frame)).b).toEqual([
      null,
      2.5,
    ]);
  });

  test('transpose numbers its columns, and rename finds them by 0.0', async () => {
    const { data: turned } = await runStep({ id: 'transpose' }, data());
    expect(turned.names).toEqual(['index', '0', '1']);
    expect(typesIn(turned)).toEqual({ index: 'string', 0: 'float', 1: 'float' });
    expect(await valuesAfter({ id: 'rename', columns: { '0.0': 'x', 1: 'y' } }, turned)).toEqual({
      index: ['a', 'b', 'c'],
      x: [1, null, null],
      y: [1, 2.5, null],
    });
  });

  test.each([
    [{ 'a:date': ['2024-01-31'], b: [1] }, ['2024-01-31', '1']],
    [{ a: [9007199254740993n], b: [0.5] }, ['9007199254740993', '0.5']],
  ])('transpose makes text of values that no other type holds', async (columns, values) => {
    expect((await columnsIn((await runStep({ id: 'transpose' }, frameOf(columns))).data))[0]).toEqual(values);
  });
});
