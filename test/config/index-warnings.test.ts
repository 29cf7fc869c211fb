import { expect, test } from 'vitest';
import { projectWith } from '../support/project.js';

const setIndex = { id: 'set_index', keys: 'id' };

test.each([
  [{ index_col: 0 }, [{ id: 'transpose' }], ['transpose makes a row of it']],
  [{}, [setIndex, { id: 'drop_duplicates' }], ['drop_duplicates compares it too']],
  [{}, [setIndex, { id: 'drop_duplicates', subset: ['ward'] }], []],
  [{}, [setIndex, { id: 'reset_index' }, { id: 'drop_duplicates' }], []],
  [{ index_col: 0 }, [{ id: 'reset_index', drop: true }], ['reset_index does not drop it']],
  [{}, [{ id: 'reset_index', drop: true }], []],
  [{ index_col: false }, [{ id: 'transpose' }], []],
])('with %j, %j warns of %j', async (options, transformations, effects) => {
  const stage = { load: { path: 'visits.csv', ...options }, transformations, write: { path: 'out.csv' } };
  const { warnings } = await projectWith({ s: stage }).check();
  expect(warnings.map(({ message }) => message.split('unlike in pandas ')[1])).toEqual(effects);
});
