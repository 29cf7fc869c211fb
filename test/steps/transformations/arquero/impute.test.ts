import { expect, test } from 'vitest';
import { impute } from '../../../../src/steps/transformations/arquero/impute.js';
import { stepContexts, transform } from '../../../support/steps.js';
import { columnsIn, onEachEngine } from '../../../support/tables.js';

onEachEngine('impute', (frameOf) => {
  test('expand alone adds the rows, and fills nothing', async () => {
    const frame = frameOf({ ward: ['A', 'B'], week: [1, 2], beds: [4, 5] });
    const { data } = await transform(impute, { expand: ['ward', 'week'] }, frame);
    expect(await columnsIn(data)).toEqual({
      ward: ['A', 'B', 'A', 'B'],
      week: [1, 2, 2, 1],
      beds: [4, 5, null, null],
    });
  });
});

test('impute needs something to do', async () => {
  await expect(impute.prepare({}, stepContexts().plan)).rejects.toThrow('missing option "values"');
});
