import { expect, test } from 'vitest';
import { stepContexts } from '../../support/steps.js';
import { columnsIn, onEachEngine } from '../../support/tables.js';
import { mistakeIn, prepare, runStep } from './built-ins.js';

onEachEngine('combine', (frameOf) => {
  const frames = () => [frameOf({ a: [1, 2] }, 'one'), frameOf({ b: ['x'], a: [0.5] }, 'two')];

  test('keeps all columns, and says where each row came from', async () => {
    const { all } = await runStep({ id: 'combine', new_key: 'all', source_column: 'from' }, frames());
    expect(all.names).toEqual(['a', 'b', 'from']);
    expect(await columnsIn(all)).toEqual({
      a: [1, 2, 0.5],
      b: [null, null, 'x'],
      from: ['one', 'one', 'two'],
    });
  });

  test('never overwrites a column, or mixes numbers with text', async () => {
    expect(await mistakeIn({ id: 'combine', source_column: 'b' }, frames())).toMatchObject({
      at: ['source_column'],
    });
    expect(
      (await mistakeIn({ id: 'combine' }, [...frames(), frameOf({ b: [1] }, 'three')])).message,
    ).toContain('"three"');
  });

  test('one table of unknown columns makes them unknown', async () => {
    const step = await prepare({ id: 'combine' });
    const selected = new Map([
      ['one', frames()[0]],
      ['two', undefined],
    ]);
    expect([...step.trace(selected, stepContexts().run)]).toEqual([['combined', undefined]]);
  });
});
