import { expect, test } from 'vitest';
import { orderStages } from '../../src/check/stage-order.js';
import { lines, projectWith } from '../support/project.js';

const load = { path: 'visits.csv' };

test('a file in a folder of extra_outs is made by that stage, and a folder of extra_deps waits for its files', async () => {
  const project = projectWith({
    last: { load, extra_deps: ['out'] },
    middle: { load: { path: 'parts/a.csv' }, write: { path: 'out/a.csv' } },
    first: { load, extra_outs: ['parts/'] },
  });
  expect((await project.check()).errors).toEqual([]);
  const { order } = await orderStages(project.planner(), ['last', 'middle', 'first']);
  expect(order).toEqual(['first', 'middle', 'last']);
});

test('the columns of a lookup file are known before an earlier stage writes it', async () => {
  const stages = (name) => ({
    codes: { load, write: { path: 'codes.csv', columns: ['ward'] } },
    s: { load, validations: [{ id: 'lookup', column: 'ward', path: 'codes.csv', lookup_column: name }] },
  });
  expect((await projectWith(stages('ward')).check()).errors).toEqual([]);
  expect(lines((await projectWith(stages('age')).check()).errors)).toEqual([
    expect.stringContaining('column "age" is not in table "codes.csv"'),
  ]);
});
