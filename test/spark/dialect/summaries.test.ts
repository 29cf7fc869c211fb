import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sparkDialect } from '../../../src/engines/spark/dialect/dialect.js';
import { exactSum } from '../../../src/engines/spark/dialect/float-sums.js';
import { call, cast, column, summary } from '../../../src/frame/expression/tree.js';
import { parseRolling } from '../../../src/steps/transformations/arquero/rolling.js';
import { runs } from '../../engines/duckdb/agreement.js';
import { tableFrom } from '../../support/tables.js';
import { differences, inMemory, sparkAgreement } from './agreement.js';

// So that a group's rows lie in many partitions.
const settings = { 'spark.sql.files.maxRecordsPerFile': '500', 'spark.sql.files.maxPartitionBytes': '100k' };
const { onSpark } = await sparkAgreement(settings);
const inOnePass = await sparkAgreement(settings, {
  ...sparkDialect,
  floatSums: { quick: exactSum, general: { inOrder: () => expect.unreachable('it took a second pass') } },
});

const x = column('x');

/** `groups` has the values of each. Their rows are interleaved. */
async function expectSameSummaries(label, groups, summaries, frameOf = onSpark) {
  const rows = groups
    .flatMap((values, group) => values.map((value, at) => ({ group, value, at })))
    .sort((a, b) => a.at - b.at);
  const table = tableFrom({ group: rows.map(({ group }) => group), [label]: rows.map(({ value }) => value) });
  const [actual, expected] = await Promise.all(
    [await frameOf(table), inMemory(table)].map((frame) =>
      frame
        .groupBy(['group'])
        .aggregate(summaries.map((of, at) => [`summary ${at}`, of]))
        .collect(),
    ),
  );
  const explain = (at, row) => `${summaries[at - 1]?.name} of ${groups[row].slice(0, 12)}`;
  expect(differences(actual, expected, explain).join('\n')).toBe('');
}

const groupsOf = (value, count) =>
  fc.sample(fc.array(value, { minLength: 1, maxLength: 9 }), runs(count).numRuns);

test('of two zeros, the extreme of a sorted table is the first', async () => {
  const frame = await onSpark(tableFrom({ at: [2, 1], 'x:float': [0, -0] }));
  const extremes = await frame.sort([{ by: column('at') }]).summarise([summary('min', x), summary('max', x)]);
  expect(extremes).toEqual([-0, -0]);
});

test('everyday floats are summed in one pass, to the last bit', () => {
  const prices = groupsOf(
    fc.noBias(fc.integer({ min: -99_999, max: 99_999 })).map((pence) => pence / 100),
    300,
  );
  const waves = [1e-9, 1, 1e20].map((size) => Array.from({ length: 2000 }, (_, n) => Math.sin(n) * size));
  const edges = [
    [null],
    [-0],
    [0.1, -0.1],
    [Infinity, 1],
    [Infinity, -Infinity],
    [0.1, 0.2],
    [2 ** 53, 1.5],
    [-1e28, -1e28],
  ];
  return expectSameSummaries(
    'x:float',
    [...prices, ...waves, ...edges],
    [summary('sum', x), summary('mean', x)],
    inOnePass.onSpark,
  );
});

test.each([
  ['a tie', [1, 2 ** -53, 2 ** -110]],
  ['terms that cancel', [1e25, 1, 1e-25, -1e25, -1]],
  ['tiny terms', [1e-50, 1e-60]],
])("a sum with %s is the default engine's too", (_, values) =>
  expectSameSummaries('x:float', [values, [null], [1, 2]], [summary('sum', x)]),
);

test('summaries of awkward floats', () => {
  const awkward = fc.constantFrom(
    0.1,
    0.2,
    0.3,
    1,
    -1,
    1e-7,
    123456.789,
    1e308,
    -1e308,
    5e-324,
    Infinity,
    -Infinity,
    0,
    -0,
    null,
  );
  const all = [
    ...['sum', 'product', 'min', 'max', 'first', 'count_present', 'variance'].map((name) => summary(name, x)),
    ...[0.1, 0.5, 1].map((share) => summary('quantile', x, share)),
  ];
  return expectSameSummaries('x:float', groupsOf(awkward, 300), all);
});

test('integers and decimals are summed exactly', () => {
  const [highest, lowest] = [2n ** 63n - 1n, -(2n ** 63n)];
  const groups = [
    [highest, lowest, highest],
    [lowest],
    [null],
    [-1, 2 ** 32, 7],
    Array.from({ length: 1200 }, (_, n) => (n % 2 ? highest : -highest)),
  ];
  const cents = cast(call('remainder', x, 1000), 'decimal(5,2)');
  return expectSameSummaries('x:integer', groups, [
    summary('sum', x),
    summary('sum', cents),
    summary('min', cents),
    summary('first', x),
  ]);
});

test('text is ordered by code point, and the two zeros are one value', async () => {
  const texts = [
    ['a', 'B', ''],
    ['\uffff', '😀'],
    ['a ', 'a', 'a\0'],
    [null, 'é', 'e\u0301'],
  ];
  await expectSameSummaries(
    'x:string',
    texts,
    ['min', 'max', 'count_distinct', 'first'].map((name) => summary(name, x)),
  );
  await expectSameSummaries('x:float', [[0, -0]], [summary('count_distinct', x)]);
});

test('bits_at', () =>
  expectSameSummaries('x:integer', [[0, 9, null, 9], [23], [null], [799, 1]], [summary('bits_at', x, 100)]));

test('rolling summaries', async () => {
  const values = [0.1, -0, 0, null, 0.2, 1e16, 0.3, Infinity, 7, -Infinity, null, null, null, 2.5, 1e-7];
  const table = tableFrom({
    group: [...values, ...values].map((_, row) => row % 2),
    x: [...values, ...values.toSorted()],
  });
  const calls = ['sum(d.x)', 'min(d.x)', 'median(d.x)', 'quantile(d.x, 0.3)', 'variance(d.x)'];
  const rolled = calls.map((each) => [each, parseRolling({ rolling: `d => op.${each}`, frame: [-2, 1] })]);
  const [actual, expected] = await Promise.all(
    [await onSpark(table), inMemory(table)].map((frame) => frame.groupBy(['group']).derive(rolled).collect()),
  );
  expect(differences(actual, expected, (at, row) => `${calls[at - 2]} in row ${row}`)).toEqual([]);
});
