import { expect, test } from 'vitest';
import { projectWith } from '../support/project.js';

test('every line names the stage, and that of the validations counts the rows that they saw', async () => {
  const transformers = [{ class_name: 'StandardScaler', columns: ['id'] }];
  const project = projectWith({
    s: {
      load: { path: 'visits.csv' },
      transformations: [{ id: 'column_transformer_fit', transformers, dump_to_file: 'fit.json' }],
      validations: [{ id: 'less_than', column: 'id', max_value: 4, on_failure: 'drop' }],
      write: { path: 'out.csv' },
    },
  });
  await project.run();
  expect(project.logged).toEqual([
    '[s] load visits.csv: visits 4 rows',
    '[s] write fit.json',
    '[s] column_transformer_fit: visits 4 rows',
    '[s] visits: dropped 1 row that failed validation',
    '[s] validations, 1 of 1 check found problems: visits 4 rows',
    '[s] write out.csv: visits 3 rows',
  ]);
});
