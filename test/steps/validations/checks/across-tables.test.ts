import { expect, test } from 'vitest';
import { stepContexts } from '../../../support/steps.js';
import { columnsIn, onEachEngine } from '../../../support/tables.js';
import { failingRows, validate } from '../../../support/validations.js';

onEachEngine('checks across tables', (frameOf) => {
  const others = () =>
    stepContexts({ wards: frameOf({ code: ['A', 'A', 'B', null], floor: [1, 2, 1, 1] }, 'wards') });
  const visits = () => frameOf({ ward: ['A', 'C', null, 'B'], floor: [2, 1, 1, 2] });
  const key = { column: 'ward', other: 'wards', other_column: 'code' };

  test('foreign_key fails values that the other table lacks, and passes missing ones', async () => {
    expect(await failingRows(visits(), { id: 'foreign_key', ...key }, others())).toEqual([2]);
  });

  test('keys are compared when one table holds them as text', async () => {
    const contexts = stepContexts({ train: frameOf({ id: ['1', 'X2'] }, 'train') });
    expect(
      await failingRows(
        frameOf({ id: [1, 2] }),
        { id: 'no_overlap', column: 'id', other: 'train' },
        contexts,
      ),
    ).toEqual([1]);
  });

  test('several columns are one key', async () => {
    const step = {
      id: 'foreign_key',
      columns: ['ward', 'floor'],
      other: 'wards',
      other_column: ['code', 'floor'],
    };
    expect(await failingRows(visits(), step, others())).toEqual([2, 4]);
  });

  test('no_overlap fails values that both tables have, once each', async () => {
    expect(await failingRows(visits(), { id: 'no_overlap', ...key }, others())).toEqual([1, 4]);
  });

  test('their rows are quarantined with those of other checks', async () => {
    const steps = [
      { id: 'foreign_key', ...key, on_failure: 'quarantine' },
      { id: 'not_null', column: 'ward', on_failure: 'quarantine' },
    ];
    const { tables } = await validate(visits(), steps, others());
    expect(await columnsIn(tables.get('data'))).toEqual({ ward: ['A', 'B'], floor: [2, 2] });
    expect(await columnsIn(tables.get('data_rejected'))).toEqual({
      ward: ['C', null],
      floor: [1, 1],
      _errors: ['ward: is not in code of table "wards" (foreign_key)', 'ward: is missing (not_null)'],
    });
  });
});
