import { expect, test } from 'vitest';
import { hearingWarnings } from '../../../../src/frame/expression/warnings.js';
import { problemOf } from '../../../support/problems.js';
import { onEachEngine } from '../../../support/tables.js';
import { runVerbs } from '../../../support/verbs.js';

const columns = {
  ward: ['A', 'A', 'B', 'B', 'C'],
  n: [1, 9, 7, null, null],
  flag: [false, true, true, true, null],
  // A Saturday, a Sunday, a Monday, a Friday and a Tuesday.
  'from:date': ['2023-12-02', '2023-04-02', '2023-01-02', '2023-03-31', '2023-10-03'],
  'to:date': ['2023-12-03', '2023-04-12', '2023-01-02', '2023-04-30', null],
};

onEachEngine('expressions that mislead', (frameOf) => {
  async function derive(source, before = []) {
    const warnings = [];
    const steps = [...before, { id: 'derive', values: { v: source } }];
    const result = await hearingWarnings(
      (problem) => warnings.push(problem),
      () => runVerbs(frameOf(columns), steps),
    );
    return { values: result.columns.v, warnings };
  }
  const [T, F] = [true, false];

  test.each([
    ['op.month(d.from) == 12', 'never 12', 'op.month_number(d.from) == 12', [T, F, F, F, F]],
    ['4 <= op.utcmonth(d.from)', 'May, not April', '4 <= op.utcmonth(d.from) + 1', [T, T, F, F, T]],
    ['op.month(d.from) <= 3', 'April, not March', 'op.month_number(d.from) <= 3', [F, F, T, T, F]],
    ['op.quarter(d.from) != 4', 'never 4', 'op.quarter(d.from) + 1 != 4', [F, T, T, T, F]],
    ['op.quarter(d.from) == 1', 'Q2, not Q1', 'op.quarter(d.from) + 1 == 1', [F, F, T, T, F]],
    [
      'op.includes([12, 1], op.month(d.from))',
      'never 12',
      'op.includes([12, 1], op.month_number(d.from))',
      [T, F, T, F, F],
    ],
    [
      'op.recode(op.month(d.from), {1: 5}, 0)',
      'not January',
      'op.recode(op.month_number(d.from), {1: 5}, 0)',
      [0, 0, 5, 0, 0],
    ],
    ['op.dayofweek(d.from) >= 5', 'weekend', '(op.dayofweek(d.from) + 6) % 7 >= 5', [T, T, F, F, F]],
    ['op.dayofweek(d.from) == 7', 'never 7', '(op.dayofweek(d.from) + 6) % 7 + 1 == 7', [F, T, F, F, F]],
    ['d.to - d.from > 7', 'milliseconds', 'op.days_between(d.from, d.to) > 7', [F, T, F, T, null]],
    ['d.from - d.to < -2 * 7', 'milliseconds', 'op.days_between(d.to, d.from) < -2 * 7', [F, F, F, T, null]],
    [
      'Math.abs(d.from - d.to) <= 1',
      'milliseconds',
      'Math.abs(op.days_between(d.to, d.from)) <= 1',
      [T, F, T, F, null],
    ],
    [
      'op.max(d.to - d.from) > 30',
      'milliseconds',
      'op.max(op.days_between(d.from, d.to)) > 30',
      [F, F, F, F, F],
    ],
    ['op.any(d.n > 8)', 'one row', 'op.some(d.n > 8)', [T, T, T, T, T]],
    ['op.any(d.flag)', 'one row', 'op.every(d.flag)', [F, F, F, F, F]],
  ])('%s is warned of, with a spelling that works', async (source, message, spelling, values) => {
    const [warning] = (await derive(source)).warnings;
    expect(warning.message).toContain(message);
    expect(warning.hint).toContain(spelling);
    expect(await derive(spelling)).toEqual({ values, warnings: [] });
  });

  test.each([
    ['op.datetime(2023, 12, 25)', 'January of the next year'],
    ['op.datetime(2023, 3, 31)', 'is April'],
    ['op.utcdatetime(op.year(d.from), 4, 1)', 'is May'],
    ['d => { const m = op.month(d.from); return m == 12 || m == 0; }', 'm is never 12'],
  ])('%s is warned of', async (source, message) => {
    expect((await derive(source)).warnings[0].message).toContain(message);
  });

  test.each([
    'op.month(d.from) == 0',
    'op.month(d.from) >= 3 ? op.year(d.from) : op.year(d.from) - 1',
    'op.month(d.from) == 11 || op.month(d.from) == 0',
    'op.month(d.from) >= 0 && op.month(d.from) < 12',
    'op.month(d.from) == 12 - 1',
    'op.month(d.from) == op.month(d.to)',
    'op.includes([11, 0, 1], op.month(d.from))',
    'op.recode(op.quarter(d.from), {0: "Q4", 1: "Q1"})',
    'op.dayofweek(d.from) >= 1 && op.dayofweek(d.from) <= 5',
    'op.includes([0, 6], op.dayofweek(d.from))',
    'op.datetime(2023, 3, 1)',
    'op.datetime(2023, 12, 0)',
    'op.datetime(2023, 4 - 1, 1)',
    'd.to - d.from >= 0',
    'd.to - d.from > 7 * 86400000',
    'op.timestamp(d.to) - op.timestamp(d.from) > 500',
    'd.n - 1 > 7',
    'op.any(d.ward) == "A"',
  ])('%s is not', async (source) => {
    expect((await derive(source)).warnings).toEqual([]);
  });

  test('a column is followed through later steps, until it is converted', async () => {
    const made = { id: 'derive', values: { m: 'op.month(d.from)', stay: 'd.to - d.from' } };
    const renamed = { id: 'select', columns: [{ m: 'month' }, 'stay'] };
    const inDays = { id: 'derive', values: { stay: 'd.stay / 86400000' } };
    expect((await derive('d.month == 12', [made, renamed])).warnings[0].hint).toContain('d.month + 1 == 12');
    expect((await derive('d.stay > 7', [made])).warnings[0].hint).toContain('d.stay / 86400000 > 7');
    expect((await derive('d.stay > 7', [made, inDays])).warnings).toEqual([]);
  });

  test('a warning changes no value', async () => {
    expect((await derive('op.month(d.from) == 12')).values).toEqual([F, F, F, F, F]);
    expect((await derive('op.any(d.n > 8)')).values).toEqual([F, F, F, F, F]);
  });

  test('op.some and op.every skip missing conditions, as pandas does', async () => {
    const groups = [{ id: 'groupby', keys: ['ward'] }];
    const values = { some: 'op.some(d.n > 5)', every: 'op.every(d.n > 5)' };
    expect((await runVerbs(frameOf(columns), [...groups, { id: 'rollup', values }])).columns).toEqual({
      ward: ['A', 'B', 'C'],
      some: [T, T, F],
      every: [F, T, T],
    });
    expect((await derive({ rolling: 'op.some(d.n > 8)', frame: [-1, 0] })).values).toEqual([F, T, T, F, F]);
    const pivot = { id: 'pivot', keys: 'ward', values: { v: values.every } };
    expect((await runVerbs(frameOf(columns), [pivot])).columns).toEqual({ A: [F], B: [T], C: [T] });
  });

  test.each([
    ['op.quantile(d.n, 1/4)', [4, 4, 4, 4, 4]],
    ['d => { const p = 25; return op.quantile(d.n, 1 - p / 100); }', [8, 8, 8, 8, 8]],
    ['op.lag(d.n, Math.floor(5 / 2))', [null, null, 1, 9, 7]],
    ['op.lag(d.n, -1, 0)', [9, 7, null, null, 0]],
    ['op.lead(d.n, -(2 - 1))', [null, 1, 9, 7, null]],
    ['op.nth_value(d.n, 1 + 1)', [9, 9, 9, 9, 9]],
    ['op.ntile(10 / 2)', [1, 2, 3, 4, 5]],
    ['op.match(d.ward, "([A" + "B])", 2 - 1)', ['A', 'A', 'B', 'B', null]],
  ])('%s takes its constant', async (source, values) => {
    expect((await derive(source)).values).toEqual(values);
  });

  test.each([
    ['d.flag ? "*" : d.n', 'column "n" is integer, and "*" is text', 'write "" + d.n'],
    ['d.flag ? d.n * 2 : "*"', 'd.n * 2 is integer, and "*" is text', 'write "" + (d.n * 2)'],
    ['d => { if (d.flag) return "*"; return d.n; }', 'column "n" is integer', 'write "" + d.n'],
    ['d.to ?? "open"', 'column "to" is date', 'write "" + d.to'],
    ['d.flag ? d.ward : 0', 'column "ward" is text, and 0 is integer', 'in quotes: "0"'],
    ['op.year(op.sum(d.n))', 'op.year needs dates or datetimes, but op.sum(d.n) is integer', 'dtype'],
    ['op.mean(d.ward)', 'op.mean needs numbers, but column "ward" is text', 'dtype'],
    ['op.format_date(d.to, d.ward)', 'op.format_date needs true or false', 'compare'],
    ['op.format_date(d.to, "%Y")', 'op.format_date takes no pattern', 'op.strftime(d.day, "%Y")'],
    ['op.quantile(d.n, 4 / 2)', 'the share in op.quantile cannot be 2', 'from 0 to 1'],
  ])('the error of %s names what is at fault', async (source, message, hint) => {
    const problem = await problemOf(() => derive(source));
    expect(problem.message).toContain(message);
    expect(problem.hint).toContain(hint);
  });
});
