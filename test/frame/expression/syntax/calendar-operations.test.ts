import { expect, test } from 'vitest';
import { parseExpression } from '../../../../src/frame/expression/syntax/parse.js';
import { cast, column } from '../../../../src/frame/expression/tree.js';
import { hearingWarnings } from '../../../../src/frame/expression/warnings.js';
import { instantIn } from '../../../../src/frame/expression/zones.js';
import { inMemory } from '../../../support/duckdb.js';
import { problemOf } from '../../../support/problems.js';
import { onEachEngine } from '../../../support/tables.js';
import { runVerbs } from '../../../support/verbs.js';

onEachEngine('functions of dates, and op.round', (frameOf) => {
  // In London: 00:30 on 1 April, both times that it was 01:30 on 27 October, and the day before the clocks went forward.
  const instants = ['2024-03-31T23:30Z', '2024-10-27T00:30Z', '2024-10-27T01:30Z', '2024-03-30T01:30Z'];
  const frame = () =>
    frameOf({
      'utc:instant': instants,
      'day:date': ['2023-02-28', '2023-03-01', '2024-02-29', null],
      'local:datetime': ['2024-03-31T23:45', null, null, null],
      n: [1, 0, null, 2],
      x: [0.5, 1.5, 2.5, -2.5],
      text: ['2.665', '2.675', '-1.005', '123456789012345.675'],
      nothing: [null, null, null, null],
    }).derive([
      ['at', cast(column('utc'), instantIn('Europe/London'))],
      ['money', cast(column('text'), 'decimal(18,3)')],
    ]);

  async function derive(source) {
    const warnings = new Set();
    const { columns } = await hearingWarnings(
      ({ message }) => warnings.add(message),
      () => runVerbs(frame(), [{ id: 'derive', values: { v: source } }]),
    );
    return { values: columns.v, warnings: [...warnings] };
  }
  const NONE = [null, null, null, null];

  test.each([
    ['op.age("2000-02-29", d.day)', [22, 23, 24, null]],
    ['op.age("2023-03-01", d.day)', [-1, 0, 0, null]],
    ['op.age("2000-04-01", d.at)', [24, 24, 24, 23]],
    ['op.financial_year(d.at)', ['2024/25', '2024/25', '2024/25', '2023/24']],
    ['op.days_between(d.local, d.at)', [1, null, null, null]],
    ['op.days_between("2024-03-31T23:15Z", d.at)', [0, 209, 209, -2]],
    ['op.days_between(op.utcdatetime(2024, 2, 31, 23), d.at)', [0, 209, 209, -2]],
    ['op.hours_between("2024-10-27", d.at) == 2.5', [false, false, true, false]],
    ['op.minutes_between(op.date_trunc(d.at, "hour"), d.at)', [30, 30, 30, 30]],
    ['op.hours_between(op.date_trunc(d.at, "day"), d.at)', [0.5, 1.5, 2.5, 1.5]],
    ['op.hours(op.add_days(d.at, d.n))', [0, 1, null, 1]],
    ['op.add_days("2024-02-28", d.n)', ['2024-02-29', '2024-02-28', null, '2024-03-01']],
    ['op.add_months(d.day, -12)', ['2022-02-28', '2022-03-01', '2023-02-28', null]],
    ['op.strftime(d.at, "%H:%M %Z")', ['00:30 BST', '01:30 BST', '01:30 GMT', '01:30 GMT']],
    ['op.strftime(d.day, "%z")', ['', '', '', null]],
    ['op.strftime(d.day, "it\'s %-d")', ["it's 28", "it's 1", "it's 29", null]],
    ['op.age(d.nothing, d.day) + op.iso_week(d.nothing) + op.hours_between(d.nothing, d.at)', NONE],
    ['op.add_days(op.date_trunc(d.nothing, "hour"), 1)', NONE],
    ['op.add_months(d.at, d.nothing)', NONE],
    ['op.round(d.nothing, 1)', NONE],
    ['op.round(d.x)', [1, 2, 3, -2]],
    ['op.round(d.x, 0)', [0, 2, 2, -2]],
    ['op.round([d.x][0], 0)', [0, 2, 2, -2]],
    ['op.round(d.money, 2)', [2.66, 2.68, -1, '123456789012345.68']],
    ['op.round(d.x * 0.1 + 0.1, 2) == 0.15', [true, false, false, false]],
  ])('%s', async (source, values) => {
    const { values: ours, warnings } = await derive(source);
    expect(ours.map(String)).toEqual(values.map(String));
    expect(warnings).toEqual([]);
  });

  const ofTheDay = [
    ...['days_between', 'age'].map((name) => `op.${name}(d.day, d.utc)`),
    ...['month_number', 'iso_week', 'iso_year', 'financial_year'].map((name) => `op.${name}(d.utc)`),
    ...['year', 'week', 'day', 'hour'].map((unit) => `op.date_trunc(d.utc, "${unit}")`),
    ...['op.strftime(d.utc, "%Y")', 'op.add_days(d.utc, 1)', 'op.add_months(d.utc, 1)'],
  ];

  test.each(ofTheDay)('%s warns that no zone is named', async (source) => {
    expect((await derive(source)).warnings).toEqual([expect.stringContaining('"utc" is taken in UTC')]);
  });

  test('time that has passed needs no zone', async () => {
    expect(await derive('op.hours_between(d.utc, d.at)')).toEqual({ values: [0, 0, 0, 0], warnings: [] });
  });

  test('an amount may be an aggregate, also over a rolling frame', async () => {
    const { values } = await derive({ rolling: 'op.add_days("2024-01-01", op.count())', frame: [-1, 0] });
    expect(values).toEqual(['2024-01-02', '2024-01-03', '2024-01-03', '2024-01-03']);
  });

  test('none leaves SQL', async () => {
    const sources = [...ofTheDay.map((source) => source.replace('utc', 'at')), 'op.round(d.money, 2)'];
    const all = frame()
      .filter(parseExpression('d.n != 2'))
      .select(sources.map((source) => [source, parseExpression(source)]));
    expect(await inMemory(() => all.collect())).toEqual([]);
  });

  test.each([
    ['op.add_days(d.at, 1)', 'the clocks change'],
    ['op.add_days(d.day, d.x)', 'column "x" cannot become integer'],
    ['op.add_days(d.day, 0.5)', 'op.add_days needs whole numbers'],
    ['op.add_months(d.day, 1000000)', 'outside the years 1 to 9999'],
    ['op.add_days("31/01/2024", 1)', 'op.add_days needs dates'],
    ['op.hours_between(d.local, d.at)', 'column "local" has times with none'],
    ['op.days_between(d.text, d.day)', 'op.days_between needs dates or datetimes, but column "text" is text'],
    ['op.age(d.n, d.day)', 'op.age needs dates'],
    ['op.age(d.day)', 'op.age takes 2 arguments'],
    ['op.date_trunc(d.day, "M")', 'has no unit "M"'],
    ['op.date_trunc("month", d.day)', 'takes the date first'],
    ['op.strftime(d.day, "YYYY-MM")', 'has no codes'],
    ['op.strftime(d.day, "%Q")', 'not supported: "%Q"'],
    ['op.strftime(d.day, d.text)', 'must be a constant'],
    ['op.round(d.x, d.n)', 'must be a constant'],
    ['op.round(d.x, 0.5)', 'digits in op.round cannot be 0.5'],
    ['op.round(d.text, 1)', 'op.round needs numbers'],
    ['op.quantile(d.x, op.round(0.26, 1))', 'must be a constant'],
  ])('%s is refused', async (source, message) => {
    expect((await problemOf(() => derive(source))).message).toContain(message);
  });
});
