// Spark merges and moves filters, skips values that nothing reads, and in ANSI mode fails on what it then meets.
import { describe, expect, test } from 'vitest';
import { call, cast, column, summary } from '../../src/frame/expression/tree.js';
import { Frame } from '../../src/frame/frame.js';
import { exactValues, orderOfSteps } from '../engines/optimiser-traps.js';
import { columnsIn, tableFrom } from '../support/tables.js';
import { scatteredExecutor } from './scattered.js';

const { executor, during } = await scatteredExecutor();
const frameOf = (columns) => Frame.of(executor, columns.rowCount ? columns : tableFrom(columns), 'data');

const [x, key] = ['x', 'key'].map(column);
const square = call('multiply', x, x);
const rows = frameOf({ x: [3, 2 ** 40, 4], key: [1, 2, 1] });
const ones = frameOf({ key: [1] });
const on = (type) => ({ type, on: [[key, key]] });

describe('the order of steps', () => orderOfSteps(frameOf));
describe('values', () => exactValues(frameOf));

test.each([
  ['a filter', () => rows.filter(call('equal', key, 1))],
  ['a join', () => rows.join(ones, on('inner'), [])],
  ['a slice', () => rows.sort([{ by: x }]).slice(0, 2)],
])('a test or a key is not computed in the rows that %s removed', async (_, kept) => {
  const joined = kept()
    .filter(call('not', call('is_missing', square)))
    .join(frameOf({ key: [9, 16] }), { type: 'inner', on: [[square, key]] }, []);
  expect((await columnsIn(joined)).x).toEqual([3, 4]);
});

test('a constant that would fail does not, where no row needs it', async () => {
  const overflow = call('multiply', cast(2 ** 40, 'integer'), cast(2 ** 40, 'integer'));
  const none = rows.filter(call('less', x, 0)).select([['x', overflow]]);
  expect(await columnsIn(none)).toEqual({ x: [] });
  expect(await rows.filter(call('less', x, 0)).summarise([summary('count_present', overflow)])).toEqual([0]);
});

test('a value that is only counted is computed in the count, in the rows that are left', async () => {
  const counts = [summary('count_present', square), summary('count_distinct', key)];
  const { queries } = await during(async () => {
    expect(await rows.filter(call('equal', key, 1)).summarise(counts)).toEqual([2, 1]);
  });
  expect(queries).toEqual([expect.stringMatching(/count\(CASE WHEN /)]);
  await expect(rows.summarise(counts)).rejects.toThrow(/does not fit in 64 bits/);
});

describe('a value that cannot be computed', () => {
  const squared = () => rows.derive([['square', square]]).materialise();

  test.each([
    ['is dropped', (frame) => frame.select(['x'])],
    ['is filtered out', (frame) => frame.filter(call('equal', key, 1))],
    ['is beyond a slice', (frame) => frame.slice(0, 1)],
    ['is joined to nothing', (frame) => frame.join(ones.filter(call('less', key, 0)), on('inner'), [])],
    ['is on the unused side of a join', (frame) => ones.join(frame, on('left'), [])],
  ])('fails though it %s', async (_, next) => {
    const frame = await squared();
    const evaluate = executor.cluster.takeDeferred();
    await expect(next(frame).collect().then(evaluate)).rejects.toThrow(/does not fit in 64 bits/);
  });

  test('costs no query where a later one has read its rows', async () => {
    const { queries } = await during(async () => {
      const frame = await rows.derive([['next', call('add', x, 1)]]).materialise();
      const evaluate = executor.cluster.takeDeferred();
      expect(
        await frame
          .select(['key'])
          .filter(call('equal', key, 1))
          .count(),
      ).toBe(2);
      await evaluate();
    });
    expect(queries).toHaveLength(1);
  });
});
