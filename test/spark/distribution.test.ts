import { expect, test } from 'vitest';
import { parseExpression } from '../../src/frame/expression/syntax/parse.js';
import { call, column, over, summary } from '../../src/frame/expression/tree.js';
import { Frame, position } from '../../src/frame/frame.js';
import { NumberSet } from '../../src/steps/transformations/split/number-set.js';
import { expectAgreement } from '../engines/duckdb/agreement.js';
import { tableFrom } from '../support/tables.js';
import { scatteredExecutor } from './scattered.js';

const { executor, during, physicalPlan } = await scatteredExecutor({
  memoryLimit: '1MB',
  settings: { 'spark.sql.shuffle.partitions': '4' },
});

const COUNT = 12_000;
const numbers = (cellAt) => Array.from({ length: COUNT }, (_, row) => cellAt(row));
const table = tableFrom({
  id: numbers((row) => row),
  'x:float': numbers((row) => (row % 11 === 0 ? null : ((row * 7919) % 101) / 4)),
  ward: numbers((row) => 'ABC'[row % 3]),
});
const [id, x, ward] = ['id', 'x', 'ward'].map(column);
const some = (frame) => frame.filter(call('greater', call('remainder', id, 5), 0));
const sorted = (frame) => frame.sort([{ by: x, descending: true }]);
const sample = (frame) => frame.filter(call('equal', call('remainder', id, 97), 1));
const windows = (...names) => names.map((name) => [name, summary(name)]);

/** Each exchange into one partition, unless it only brings together the partitions' own summaries. */
function gatherings(plan: string) {
  const lines = plan.split('\n');
  return lines.filter(
    (line, index) =>
      line.includes('Exchange SinglePartition') && !/Aggregate\(keys?=\[\]/.test(lines[index + 1]),
  );
}

async function run(build) {
  const seen = await during(() =>
    expectAgreement(async (frameOf) => sample(await build(frameOf(table))), executor),
  );
  expect(seen.queries).not.toEqual([]);
  const found = [];
  for (const sql of seen.queries) found.push(...gatherings(await physicalPlan(sql)));
  return { ...seen, gatherings: found };
}

test.each([
  ['row numbers after a filter', (frame) => some(frame).derive([['n', position]])],
  ['ranks', (frame) => sorted(frame).derive(windows('rank', 'max_rank', 'dense_rank'))],
  ['a long slice of sorted rows', (frame) => sorted(frame).slice(700, 11_000)],
  [
    'groups of sorted rows',
    (frame) =>
      sorted(frame)
        .groupBy(['x'])
        .aggregate([['id', summary('first', id)]]),
  ],
  [
    'a window in groups, and a mean',
    (frame) =>
      frame.derive([
        ['before', over([ward], summary('lag', x, 1))],
        ['mean', summary('mean', x)],
      ]),
  ],
  [
    'a set of ids',
    async (frame) => {
      const spread = call('multiply', id, 9);
      const ids = await NumberSet.of(some(frame), spread, 9 * COUNT);
      return frame.derive([['found', ids.contains(spread)]]);
    },
  ],
  [
    'the quantiles of many rows',
    (frame) => {
      // The pairs that this join might make count as many.
      const pairs = frame.join(frame.concat([frame]), { type: 'inner', on: [[id, id]] }, []);
      const quantiles = [0, 0.37, 1].map((share) => [`q${share}`, summary('quantile', x, share)]);
      return pairs.aggregate([['id', summary('min', call('add', id, 1))], ...quantiles]);
    },
  ],
])('no partition holds all the rows for %s', async (_, build) => {
  expect(await run(build)).toMatchObject({ gatherings: [], gathered: [], inMemory: [] });
});

test('a window over the whole table gathers it, and says so', async () => {
  const { gatherings, gathered } = await run((frame) => frame.derive([['filled', summary('fill_down', x)]]));
  expect(gatherings).toHaveLength(1);
  expect(gathered).toEqual(['fill down with no groups follows the order of the whole table']);
});

test('a long chain of steps is planned in short parts', async () => {
  const { queries } = await during(() =>
    expectAgreement(async (frameOf) => {
      let frame = sample(frameOf(table));
      for (let step = 0; step < 60; step++) {
        const values = [
          ['x', call('add', x, 1)],
          [`x${step % 4}`, call('multiply', x, step)],
        ];
        frame = await frame.derive(values).materialise();
      }
      return frame;
    }, executor),
  );
  expect(queries).toHaveLength(2);
  for (const sql of queries) expect(sql.match(/^(WITH )?rows_\d+ AS/gm).length).toBeLessThan(45);
});

test('only the columns that a part in memory reads leave the cluster', async () => {
  const values = [
    ['parts', parseExpression('d => op.split(d.ward, ",")')],
    ['total', summary('running_sum', x)],
  ];
  const { queries, inMemory } = await during(() =>
    expectAgreement((frameOf) => sorted(sample(frameOf(table))).derive(values), executor),
  );
  expect(inMemory).toHaveLength(2);
  const selected = queries.map((sql) => sql.split('\n').at(-1).split(' FROM ')[0].replace(/_\d+/g, ''));
  expect(selected.slice(0, 2)).toEqual(['SELECT row_order, x', 'SELECT row_order, ward']);
});

test('rows that would not fit in memory are refused before they are read', async () => {
  const frame = Frame.of(executor, table, 'data');
  const { queries } = await during(() =>
    expect(frame.collect()).rejects.toMatchObject({
      problems: [
        {
          message: expect.stringMatching(/12,000 rows .* about 2 MB; the limit is 1 MB/),
          hint: expect.stringContaining('"batch: true"'),
        },
      ],
    }),
  );
  expect(queries).toEqual([expect.stringContaining('count(*)')]);
  expect((await frame.select(['id']).collect()).rowCount).toBe(COUNT);
});
