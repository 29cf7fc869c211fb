import { expect, test } from 'vitest';
import { stepContexts } from '../../../support/steps.js';
import { onEachEngine } from '../../../support/tables.js';
import { validate } from '../../../support/validations.js';

onEachEngine('checks of a whole table', (frameOf) => {
  const frame = () =>
    frameOf({ ward: ['A', 'A', 'A', 'B', 'B', 'B', 'B', null], x: [1, 2, 3, 5, 6, 7, 8, null] });
  const contexts = () => stepContexts({ old: frameOf({ ward: ['A', 'B'], x: [10.5, 11] }, 'old') });
  const resultOf = async (step) => (await validate(frame(), step, contexts())).results[0];
  const groups = { id: 'two_sample_ttest', column: 'x', groupby: 'ward', sample1: 'A', sample2: 'B' };

  test.each([
    [{ id: 'row_count', min_value: 8 }, 'passed'],
    [{ id: 'row_count', max_value: 7 }, 'failed'],
    [{ id: 'row_count', exact_value: 3, when: 'd => d.ward == "A"' }, 'passed'],
    [{ id: 'null_fraction', column: 'x', max_value: 0.125 }, 'passed'],
    [{ id: 'null_fraction', column: 'x', max_value: 0.12 }, 'failed'],
    [{ id: 'cardinality', column: 'ward', exact_value: 2 }, 'passed'],
    [{ id: 'cardinality', column: 'ward', min_value: 3 }, 'failed'],
    [{ id: 'unique_values_eq', column: 'ward', values: ['B', 'A'] }, 'passed'],
    [{ id: 'unique_values_eq', column: 'ward', values: ['A'] }, 'failed'],
    [{ id: 'unique_values_eq', column: 'ward', values: ['A', 'B', 'C'] }, 'failed'],
    [{ id: 'assert', expr: 'd => op.sum(d.x) == 32' }, 'passed'],
    [{ id: 'assert', expr: 'd => op.max(d.x) < 8' }, 'failed'],
    [{ id: 'split_ratio', other: 'old', size: 0.75 }, 'passed'],
    [{ id: 'split_ratio', other: 'old', size: 0.7 }, 'failed'],
    [{ ...groups, relationship: 'less_than' }, 'passed'],
    [{ ...groups, relationship: 'greater_than' }, 'failed'],
    [groups, 'failed'],
    [{ ...groups, sample2: 'C' }, 'failed'],
  ])('%j', async (step, status) => {
    expect(await resultOf(step)).toMatchObject({ status, level: 'table' });
  });

  test('drift of numbers is the chance of so wide a gap', async () => {
    // Of the 36 ways to place two values among nine, two put both at one end.
    const { figures } = await resultOf({ id: 'drift', column: 'x', other: 'old' });
    expect(figures).toEqual({ statistic: 1, p_value: expect.closeTo(2 / 36, 12) });
  });

  test('drift of categories is the population stability index, against a table or a file', async () => {
    const psi = (3 / 7 - 0.5) * Math.log(6 / 7) + (4 / 7 - 0.5) * Math.log(8 / 7);
    expect(await resultOf({ id: 'drift', column: 'ward', other: 'old' })).toMatchObject({
      status: 'passed',
      figures: { psi: expect.closeTo(psi, 12) },
    });
    expect((await resultOf({ id: 'drift', column: 'ward', path: 'old', threshold: 0.02 })).status).toBe(
      'failed',
    );
  });
});
