// Each verb gives what arquero gives, except where the manual lists a difference.
import * as aq from 'arquero';
import { expect, test } from 'vitest';
import { onEachEngine } from '../../../support/tables.js';
import { comparable, runVerbs } from '../../../support/verbs.js';

const data = {
  visits: {
    id: [1, 2, 3, 4, 5, 6],
    ward: ['B', 'A', 'B', 'C', 'A', 'B'],
    year: [2020, 2020, 2021, 2022, 2022, 2020],
    cost: [10.5, 20, 5, 7.25, 20, 1],
    tags: ['x y', 'z', 'x', 'y z x', 'z', 'y'],
  },
  wards: { ward: ['A', 'B', 'D'], name: ['Ash', 'Birch', 'Elm'], cost: [20, 6, 1] },
  rates: { code: ['B', 'A', 'B'], year: [2020, 2022, 2021], rate: [1, 2, 3] },
};
const [visits, wards, rates] = Object.values(data).map((columns) => aq.table(columns));
const byWard = { id: 'groupby', keys: 'ward' };
const justWard = { id: 'select', columns: 'ward' };
const total = { total: 'd => op.sum(d.cost)' };
const filled = {
  total: 'op.sum(d.cost) ?? 0',
  rows: 'op.count() ?? 0',
  costs: 'op.valid(d.cost)',
  any: 'op.recode(op.valid(d.id), { 0: "no" }, "yes")',
  span: 'op.length(op.array_agg(d.id)) + (op.max(d.id) ?? 0)',
};
const rank = { r: 'op.rank()' };
const gap = { year: 'd.id == 2 ? null : d.year' };
const split = { tags: 'd => op.split(d.tags, " ")' };
const cheaper = '(a, b) => a.ward == b.ward && a.cost < b.cost';
// arquero takes a string in `on` for a name, and reads a function's source with toString.
const asFunction = (value) =>
  typeof value === 'string' && value.includes('=>') ? { toString: () => value } : value;
const rolled = (expression, frame) => [
  [byWard, { id: 'derive', values: { r: { rolling: expression, frame } } }],
  (t) => t.groupby('ward').derive({ r: aq.rolling(expression, frame && [frame[0] ?? -Infinity, frame[1]]) }),
];

const inOrder = [
  [[{ id: 'filter', criteria: 'd => d.cost > 5' }], (t) => t.filter('d.cost > 5')],
  [[{ id: 'filter', args: ['d => d.id % 2'] }], (t) => t.filter('d.id % 2')],
  [
    [byWard, { id: 'filter', criteria: 'd.cost == op.max(d.cost)' }],
    (t) => t.groupby('ward').filter('d.cost == op.max(d.cost)'),
  ],
  [
    [{ id: 'derive', values: { id: 'd.year', year: 'd.id', n: 1 } }],
    (t) => t.derive({ id: 'd.year', year: 'd.id', n: '1' }),
  ],
  [[{ id: 'derive', values: total, drop: true }], (t) => t.derive(total, { drop: true })],
  [[{ id: 'derive', args: [total, { after: 'id' }] }], (t) => t.derive(total, { after: 'id' })],
  [[{ id: 'derive', values: total, options: { before: 0 } }], (t) => t.derive(total, { before: 0 })],
  rolled('d => op.sum(d.cost) + op.count() + op.mean(d.id)', undefined),
  rolled('d => op.mean(d.cost) + op.count() + op.sum(d.id)', [-1, 0]),
  rolled('d => op.max(d.cost) - op.min(d.cost) + op.row_number()', [-1, 1]),
  rolled('d => op.stdev(d.cost)', [-2, 0]),
  ...[undefined, [-1, 0], [0, 1], [-1, 1], [0, 0]].map((frame) =>
    rolled(
      `d => [op.first_value(d.id), op.last_value(d.id), op.nth_value(d.id, 2), op.nth_value(d.id, 3), op.sum(d.id > 2),
        op.lead(d.id, 1, 0), op.cume_dist(), op.percent_rank(), op.ntile(2),
        op.recode(op.count(), { 1: 'one' }, 'more'), op.slice('abcd', op.count())]`,
      frame,
    ),
  ),
  [[{ id: 'select', args: ['cost', 0, { ward: 'w' }] }], (t) => t.select('cost', 0, { ward: 'w' })],
  [
    [{ id: 'select', columns: { not: ['id', { range: ['tags', 3] }] } }],
    (t) => t.select(aq.not('id', aq.range('tags', 3))),
  ],
  [
    [
      {
        id: 'select',
        columns: [{ endswith: 's' }, { matches: ['^C', 'i'] }, { startswith: 'y' }, { all: true }],
      },
    ],
    (t) => t.select(aq.endswith('s'), aq.matches(/^C/i), aq.startswith('y'), aq.all()),
  ],
  [
    [{ id: 'relocate', columns: ['tags', 'id'], after: 'ward' }],
    (t) => t.relocate(['tags', 'id'], { after: 'ward' }),
  ],
  [
    [{ id: 'relocate', columns: [{ cost: 'c' }, 'ward'], before: 'ward' }],
    (t) => t.relocate([{ cost: 'c' }, 'ward'], { before: 'ward' }),
  ],
  [
    [{ id: 'orderby', keys: [{ desc: 'cost' }, 'd => -d.id'] }],
    (t) => t.orderby(aq.desc('cost'), (d) => -d.id),
  ],
  [[{ id: 'orderby', keys: 'ward' }, { id: 'unorder' }, { id: 'reify' }], (t) => t.orderby('ward').unorder()],
  [
    [{ id: 'orderby', keys: 'ward' }, { id: 'reify' }, { id: 'unorder' }, { id: 'derive', values: rank }],
    (t) => t.orderby('ward').reify().unorder().derive(rank),
  ],
  [[{ id: 'fold', values: ['year', 'cost'] }, { id: 'unorder' }], (t) => t.fold(['year', 'cost']).unorder()],
  [[byWard, { id: 'pivot', keys: 'year', values: filled }], (t) => t.groupby('ward').pivot('year', filled)],
  [
    [
      { id: 'derive', values: gap },
      { id: 'impute', values: { cost: 0 }, expand: ['ward', 'year'] },
    ],
    (t) => t.derive(gap).impute({ cost: '0' }, { expand: ['ward', 'year'] }),
  ],
  [[byWard, { id: 'rollup', values: total }], (t) => t.groupby('ward').rollup(total)],
  [[byWard, { id: 'ungroup' }, { id: 'rollup', values: total }], (t) => t.rollup(total)],
  [
    [
      { id: 'groupby', keys: [{ late: 'd.year > 2020' }, 'ward'] },
      { id: 'count', as: 'n' },
    ],
    (t) => t.groupby({ late: 'd.year > 2020' }, 'ward').count({ as: 'n' }),
  ],
  [
    [byWard, { id: 'dedupe', keys: 'year' }, { id: 'count' }],
    (t) => t.groupby('ward').dedupe('year').count(),
  ],
  [[justWard, { id: 'dedupe' }], (t) => t.select('ward').dedupe()],
  ...[[1, 3], [-2], [1, -1], [4, 2]].flatMap((args) => [
    [[{ id: 'slice', args }], (t) => t.slice(...args)],
    [[byWard, { id: 'slice', args }], (t) => t.groupby('ward').slice(...args)],
  ]),
  [
    [{ id: 'fold', values: ['year', 'cost'], as: ['k', 'v'] }],
    (t) => t.fold(['year', 'cost'], { as: ['k', 'v'] }),
  ],
  [[byWard, { id: 'pivot', keys: 'year', values: total }], (t) => t.groupby('ward').pivot('year', total)],
  [
    [{ id: 'pivot', keys: 'tags', values: { n: 'op.count()' }, sort: false, limit: 2 }],
    (t) => t.pivot('tags', { n: 'op.count()' }, { sort: false, limit: 2 }),
  ],
  [
    [
      { id: 'groupby', keys: 'id' },
      { id: 'pivot', args: [['ward', 'year'], ['cost', 'tags'], { keySeparator: '-', valueSeparator: ':' }] },
    ],
    (t) =>
      t.groupby('id').pivot(['ward', 'year'], ['cost', 'tags'], { keySeparator: '-', valueSeparator: ':' }),
  ],
  [
    [{ id: 'impute', values: { cost: 0 }, expand: ['ward', 'year'] }],
    (t) => t.impute({ cost: '0' }, { expand: ['ward', 'year'] }),
  ],
  [
    [
      byWard,
      {
        id: 'impute',
        values: { cost: '0' },
        expand: { year: 'op.sequence(2019, op.max(d.year))' },
      },
    ],
    (t) => t.groupby('ward').impute({ cost: '0' }, { expand: { year: 'op.sequence(2019, op.max(d.year))' } }),
  ],
  [[{ id: 'spread', values: split }], (t) => t.spread(split)],
  [
    [{ id: 'spread', values: split, as: ['a', 'b'], limit: 2, drop: false }],
    (t) => t.spread(split, { as: ['a', 'b'], drop: false }),
  ],
  [[{ id: 'unroll', values: split, drop: 'id', limit: 2 }], (t) => t.unroll(split, { drop: 'id', limit: 2 })],
  [[{ id: 'unroll', values: [split, { n: '[d.id, 0]' }] }], (t) => t.unroll([split, { n: '[d.id, 0]' }])],
  [[{ id: 'lookup', other: 'wards', on: 'ward' }], (t) => t.lookup(wards, 'ward')],
  [
    [{ id: 'lookup', args: ['wards', 'ward', 'cost', { n: 'op.lower(d.name)' }] }],
    (t) => t.lookup(wards, 'ward', 'cost', { n: 'op.lower(d.name)' }),
  ],
  [[{ id: 'semijoin', other: 'wards' }], (t) => t.semijoin(wards)],
  [[{ id: 'antijoin', other: 'rates', on: ['ward', 'code'] }], (t) => t.antijoin(rates, ['ward', 'code'])],
  [[{ id: 'semijoin', other: 'wards', on: cheaper }], (t) => t.semijoin(wards, asFunction(cheaper))],
  [[{ id: 'antijoin', other: 'wards', on: cheaper }], (t) => t.antijoin(wards, asFunction(cheaper))],
  [
    [{ id: 'cross', other: 'wards', suffix: ['', '_w'] }],
    (t) => t.cross(wards, undefined, { suffix: ['', '_w'] }),
  ],
  [[{ id: 'concat', tables: ['visits', 'visits'] }], (t) => t.concat(t, t)],
  [[{ id: 'union', args: ['visits'] }], (t) => t.union(t)],
  [[justWard, { id: 'intersect', tables: 'wards' }], (t) => t.select('ward').intersect(wards)],
  [[justWard, { id: 'except', tables: 'wards' }], (t) => t.select('ward').except(wards)],
  [
    [
      { id: 'slice', end: 3 },
      { id: 'assign', tables: 'wards' },
    ],
    (t) => t.slice(0, 3).assign(wards),
  ],
];

const joins = ['join', 'join_left', 'join_right', 'join_full'].flatMap((id) =>
  [
    ['wards'],
    ['wards', 'ward'],
    [
      'rates',
      [
        ['ward', 'year'],
        ['code', 'year'],
      ],
    ],
    ['wards', cheaper],
    ['wards', '(a, b) => a.cost > b.cost * 3'],
    [
      'wards',
      'ward',
      [['id', 'cost'], ['cost', { n: 'd.name ?? "none"' }], { gap: '(a, b) => a.cost - b.cost' }],
    ],
    ['wards', 'ward', { w: '(a, b) => b.ward ?? a.ward' }],
  ].map((args) => [
    [{ id, args }],
    (t) => t[id]({ wards, rates }[args[0]], ...args.slice(1).map(asFunction)),
  ]),
);
joins.push([[{ id: 'join', other: 'wards', on: 'ward', left: true }], (t) => t.join_left(wards, 'ward')]);

onEachEngine('arquero as the peer', (frameOf) => {
  async function both(steps, peer) {
    const others = Object.fromEntries(
      Object.entries(data).map(([key, columns]) => [key, frameOf(columns, key)]),
    );
    const { frame, columns } = await runVerbs(others.visits, steps, others);
    const expected = peer(visits);
    expect(frame.names).toEqual(expected.columnNames());
    const ours = columns[frame.names[0]].map((_, row) => frame.names.map((name) => columns[name][row]));
    const theirs = expected.objects().map((row) => frame.names.map((name) => row[name]));
    return [ours, theirs].map((rows) => comparable(rows).map((row) => JSON.stringify(row)));
  }

  test.each(inOrder)('%j', async (steps, peer) => {
    const [ours, theirs] = await both(steps, peer);
    expect(ours).toEqual(theirs);
  });

  // The order of arquero's joined rows depends on which table is longer.
  test.each(joins)('%j', async (steps, peer) => {
    const [ours, theirs] = await both(steps, peer);
    expect(ours.sort()).toEqual(theirs.sort());
  });
});
