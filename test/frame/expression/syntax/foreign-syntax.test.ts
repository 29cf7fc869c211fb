import { expect, test } from 'vitest';
import { parseExpression } from '../../../../src/frame/expression/syntax/parse.js';
import { problemOf } from '../../../support/problems.js';
import { onEachEngine } from '../../../support/tables.js';
import { runVerbs } from '../../../support/verbs.js';

test.each([
  ['d.age // 10', 'op.floor('],
  ['d => d.age//10*10', 'op.floor('],
  ['d["the age"] // d.width', 'op.floor('],
  ['(d.a - d.b) // 365.25 // years', 'op.floor('],
  ['d.a // (d.b + 1)', 'op.floor('],
  ['({ age, width }) => age // width', 'op.floor('],
  ['d.a // op.max(d.a)', 'op.floor('],
  ['(d.age // 10) * 10', 'op.floor('],
  ['d => { const band = d.age // 10;\n return band; }', 'op.floor('],
  ['d => { const width = 5; const band = d.age // width;\n return band; }', 'op.floor('],
  ['d.ward == ("A" || "B")', 'op.includes(["A", "B"], d.ward)'],
  ['(1 || 2 || 9) != d.sex', 'op.includes(["A", "B"], d.ward)'],
  ['d.ward in ["A"]', 'op.includes(["A", "B"], d.ward)'],
  ['18 <= d.age < 65', 'compare twice'],
  ['~(d.age > 18)', 'write !'],
  ['df["age"] > 1', 'write d in place of df'],
  ['d.age is not None', '!= null'],
  ['1 if d.ok else 0', '? "adult" :'],
])('%s is refused, with what to write', async (source, hint) => {
  expect((await problemOf(() => parseExpression(source))).hint).toContain(hint);
});

test.each([
  ['d.age', ' // years'],
  ['d.age', ' // (years)'],
  ['d.age >= 18', ' // 18+'],
  ['d.age >= 18', ' // 18 and over'],
  ['d.age >= 18', ' // e.g. adults'],
  ['d.age >= 18', ' /* 10 */'],
  ['d.age >= 18', '\n// 65'],
  ['d.url == "a//10"', ' // see https://example.org/10'],
])('%s%j is a comment', (source, comment) => {
  expect(parseExpression(source + comment).kind).toBe(parseExpression(source).kind);
});

onEachEngine('the hint for a method of pandas does its job, and missing values propagate', (frameOf) => {
  const columns = {
    n: [1, null, 9],
    s: ['A', null, 'b'],
    str: ['X', 'Y', 'Z'],
    'day:date': ['2024-01-31', null, null],
  };
  const derived = async (source) =>
    (await runVerbs(frameOf(columns), [{ id: 'derive', values: { v: source } }])).columns.v;

  test.each([
    ['d.n.isna()', [false, true, false]],
    ['d.n.notnull()', [true, false, true]],
    ['d.n.fillna(5)', [1, 5, 9]],
    ['d.s.isin(["A", "B"])', [true, null, false]],
    ['d.n.between(1, 5)', [true, null, false]],
    ['d.s.str.lower()', ['a', null, 'b']],
    ['d["s"].str.upper()', ['A', null, 'B']],
    ['d.str.lower()', ['x', 'y', 'z']],
    ['np.sqrt(d.n)', [1, null, 3]],
  ])('%s', async (source, expected) => {
    const { hint } = await problemOf(() => parseExpression(source));
    expect(await derived(hint.replace(/^write /, ''))).toEqual(expected);
  });

  test('a pattern for op.format_date', async () => {
    const { message, hint } = await problemOf(() => parseExpression('op.format_date(d.day, "%Y-%m")'));
    expect(message).toBe('op.format_date takes no pattern');
    expect(await derived(hint.replace(/.*write /, ''))).toEqual(['2024-01', null, null]);
  });

  test('a part of a date', async () => {
    expect((await problemOf(() => derived('d.day.dt.year'))).hint).toContain('op.year(');
  });
});
