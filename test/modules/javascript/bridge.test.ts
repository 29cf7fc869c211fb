import * as aq from 'arquero';
import { expect, test } from 'vitest';
import { column, summary } from '../../../src/frame/expression/tree.js';
import { tableOf } from '../../../src/frame/table/table.js';
import { cellsOf } from '../../../src/frame/table/vector.js';
import { toArquero, toFrame } from '../../../src/modules/javascript/bridge.js';
import { columnsIn, onEachEngine, tableFrom, typesIn } from '../../support/tables.js';
import { comparable } from '../../support/verbs.js';

async function through(frame, change) {
  const table = await toArquero(frame);
  return toFrame(change(table), frame, table);
}

const columns = {
  id: [9007199254740993n, 2, null],
  text: ['é', null, '007'],
  'cost:float': [1, 2, 3],
  'day:date': ['2024-02-29', null, '1900-01-01'],
  'at:datetime': ['2024-03-31T01:30:00.000001', '2024-01-01T00:00:00', '9999-12-31T23:59:59.999999'],
  'zoned:instant': ['2024-01-01T00:00:00Z', null, null],
  ['__proto__']: ['a', null, 'c'],
  'a"b': [true, false, null],
  tags: [['x'], [], null],
};

onEachEngine('the bridge to arquero', (frameOf) => {
  test.each([
    ['nothing', (table) => table],
    ['objects', (table) => table.objects()],
    ['copied rows', (table) => [...table].map((row) => ({ ...row }))],
    ['new rows', (table) => table.objects().map((row) => Object.fromEntries(Object.entries(row)))],
    ['select and slice', (table) => table.select(aq.all()).slice(0, 3)],
  ])('keeps every value and type through %s', async (_, change) => {
    const frame = frameOf(columns).rename(new Map([['text', '2024']]));
    const result = await through(frame, change);
    expect(result.fields).toEqual(frame.fields);
    expect(await columnsIn(result)).toEqual(await columnsIn(frame));
  });

  test('keeps values that arquero copies', async () => {
    const frame = frameOf(columns);
    const result = await through(frame, (table) => table.slice(0, 1).concat(table.slice(1)));
    expect(await columnsIn(result)).toEqual(await columnsIn(frame));
  });

  test('gives Dates in UTC, bigints and nulls', async () => {
    const table = await toArquero(frameOf(columns));
    expect([...table.column('id')]).toEqual([9007199254740993n, 2n, null]);
    expect(table.get('day', 0).toISOString()).toBe('2024-02-29T00:00:00.000Z');
    expect(table.column('text').at(-1)).toBe('007');
    expect(Object.entries(table.objects({ columns: ['__proto__'], offset: 1 })[0])).toEqual([
      ['__proto__', null],
    ]);
  });

  test('reads text with too many values to pool', async () => {
    const text = Array.from({ length: 40_000 }, (_, row) => (row === 5 ? null : `n${row}`));
    expect((await toArquero(frameOf({ text }))).array('text').join()).toBe(text.join());
    expect((await toArquero(frameOf({ text }).slice(4, 3))).array('text')).toEqual(['n4', null, 'n6']);
  });

  test('sees a row that was changed in place', async () => {
    const result = await through(frameOf({ 'day:date': ['2024-01-01', '2024-01-01'] }), (table) => {
      const rows = table.objects();
      rows[1].day.setUTCHours(12);
      return rows;
    });
    expect(await columnsIn(result)).toEqual({ day: ['2024-01-01T00:00:00', '2024-01-01T12:00:00'] });
  });

  test('takes rows with different keys', async () => {
    const result = await through(frameOf({ a: [0] }), () => [{ a: 1 }, { constructor: 'x', a: 1.5 }, {}]);
    expect(await columnsIn(result)).toEqual({ a: [1, 1.5, null], constructor: [null, 'x', null] });
  });

  test.each([
    [(table) => table.filter('d.n > 1').orderby(aq.desc('n')).derive({ m: 'd.n' }), [102, 101]],
    [(table) => table.orderby(aq.desc('n')).slice(0, 2), [102, 101]],
    [(table) => [...table.orderby(aq.desc('n')).objects({ limit: 2 }), { n: 0 }], [102, 101, null]],
    [(table) => table.rollup({ n: 'op.sum(d.n)' }), undefined],
    [(table) => table.array('n').map((n) => ({ n })), undefined],
  ])('traces origins only where it can (%#)', async (change, expected) => {
    const result = await through(frameOf({ n: [1, 2, 3] }).withOrigins(100), change);
    const { origins } = await result.collectWithOrigins();
    expect(origins && cellsOf(origins)).toEqual(expected);
  });

  test('carries groups both ways', async () => {
    const frame = frameOf({ ward: ['a', 'b', 'a'], n: [1, 2, 4] });
    const summed = await through(frame.groupBy([['w', column('ward')]]), (table) =>
      table.rollup({ n: 'op.sum(d.n)' }),
    );
    expect(await columnsIn(summed)).toEqual({ w: ['a', 'b'], n: [5, 2] });
    const grouped = await through(frame, (table) =>
      table.groupby({ even: 'd.n % 2 == 0' }).orderby(aq.desc('n')),
    );
    expect(grouped.names).toEqual(['ward', 'n']);
    expect(await columnsIn(grouped.aggregate([['rows', summary('count')]]))).toEqual({
      even: [true, false],
      rows: [2, 1],
    });
  });

  const visits = { id: [1, 2, 3, 4, 5], ward: ['b', 'a', 'b', null, 'a'], n: [3, null, 1, 3, 3] };
  const wards = aq.table({ ward: ['a', 'z'], beds: [4, 5] });
  const ranked = (table) => table.derive({ r: 'op.rank()' });
  const columnsOf = (table) =>
    comparable(Object.fromEntries(table.columnNames().map((name) => [name, table.array(name)])));

  test.each([
    (table) => table.join_full(wards),
    (table) => table.filter('false').groupby('ward').rollup({ n: 'op.count()', m: 'op.count() + 1' }),
    (table) => table.groupby('ward').derive({ m: 'd.id' }).orderby('n').slice(1).rollup({ m: 'op.sum(d.m)' }),
    (table) => table.groupby('ward').filter('d.id > 2').reify().count(),
    (table) => table.assign({ m: visits.id.map((_, row) => table.column('ward')[row]) }),
    (table) => aq.fromArrow(table.toArrow()),
  ])('is as a table of arrays to arquero (%#)', async (change) => {
    expect(await columnsIn(await through(frameOf(visits), change))).toEqual(
      columnsOf(change(aq.table(visits))),
    );
  });

  test('refuses a change to a column in place', async () => {
    const table = await toArquero(frameOf(visits));
    expect(() => Reflect.set(table.column('n'), 0, 7)).toThrow('use derive or assign');
  });

  test('carries a sort both ways, with its ties', async () => {
    const sorted = (table) => table.filter('d.id > 1').orderby('n');
    const expected = columnsOf(ranked(sorted(aq.table(visits))));
    const returned = await through(frameOf(visits), sorted);
    expect(await columnsIn(returned.derive([['r', summary('rank')]]))).toEqual(expected);
    expect(await columnsIn(await through(returned, ranked))).toEqual(expected);
    expect((await columnsIn(returned.unsort())).id).toEqual([2, 3, 4, 5]);
  });

  test('remembers why a column stayed text, until it is fixed', async () => {
    const unparsed = { looksLike: 'number', file: 'a.csv', examples: [{ value: 'x' }], hint: '' };
    const frame = frameOf(tableOf([{ ...tableFrom({ n: ['1', 'x'] }).columns[0], unparsed }]));
    expect((await through(frame, (table) => table.concat(table))).field('n').unparsed).toEqual(unparsed);
    const fixed = await through(frame, (table) => table.objects().map(({ n }) => ({ n: Number(n) })));
    expect([typesIn(fixed), await columnsIn(fixed)]).toEqual([{ n: 'integer' }, { n: [1, null] }]);
  });
});
