import { expect, test } from 'vitest';
import { parseCondition, parseExpression } from '../../../../src/frame/expression/syntax/parse.js';
import { problemOf } from '../../../support/problems.js';
import { onEachEngine } from '../../../support/tables.js';
import { runVerbs } from '../../../support/verbs.js';

const columns = {
  a: [1, null, 7],
  s: ['x', null, '😀y'],
  code: ['007', '7', null],
  wide: [9007199254740993n, 1, null],
  'day:date': ['2024-01-01', '2023-12-31', null],
  'same:date': ['2024-01-01', '2024-01-02', null],
  'at:datetime': ['2024-01-01T00:00:00', '2024-01-01T00:00:00.000001', null],
  ['__proto__']: [1, 2, 3],
};

onEachEngine('corrections to arquero', (frameOf) => {
  const derived = async (source) =>
    (await runVerbs(frameOf(columns), [{ id: 'derive', values: { v: source } }])).columns.v;

  test.each([
    ['d.a + 1', [2, null, 8]],
    ['d.a < 5', [true, null, false]],
    ['!(d.a < 5)', [false, null, true]],
    ['d.a != 1', [false, null, true]],
    ['d.a < 5 ? "low" : "high"', ['low', null, 'high']],
    ['d.a < 5 || d.a == null', [true, true, false]],
    ['d.a !== undefined && d.a > 5', [false, false, true]],
    ['d.a ?? 0', [1, 0, 7]],
    ['d.s || "none"', ['x', 'none', '😀y']],
    ['d.s + "!"', ['x!', null, '😀y!']],
    ['`${d.a} on ${d.day}`', ['1 on 2024-01-01', null, null]],
    ['op.greatest(d.a, 3)', [3, null, 7]],
    ['op.includes([1, null], d.a)', [true, true, false]],
    ['op.bin(d.a, 0, 10, 5)', [0, null, 5]],
    ['op.format_utcdate(d.day)', ['2024-01-01', '2023-12-31', null]],
    ['op.sum(d.a) + op.count() + op.valid(d.a)', [13, 13, 13]],
    ['op.length(d.s)', [1, null, 2]],
    ['(d.a - 1) / (d.a - 1)', [null, null, 1]],
    ['d.day == d.same', [true, false, null]],
    ['d.day <= "2024-01-01"', [true, true, null]],
    ['d.at == "2024-01-01"', [true, false, null]],
    ['op.includes(["2023-12-31"], d.day)', [false, true, null]],
    ['(d.day - "2023-12-30") / 86400000', [2, 1, null]],
    ['op.greatest(d.day, d.same)', ['2024-01-01', '2024-01-02', null]],
    ['d.wide + 2', [9007199254740995n, 3, null]],
    ['d.wide == 9007199254740992', [false, false, null]],
    ['d.code == "7"', [false, true, null]],
    ['d.__proto__ * 2', [2, 4, 6]],
    ['op.equal(d.a, null)', [null, null, null]],
    ['op.repeat("x", d.a)', ['x', null, 'xxxxxxx']],
    ['op.lag(d.a, 0)', [1, null, 7]],
    ['d.s[0]', ['x', null, '😀']],
    ['op.reverse(d.s)', ['x', null, 'y😀']],
    ['op.lastindexof(d.s, "y")', [-1, null, 1]],
    ['op.split(d.s, "")', [['x'], null, ['😀', 'y']]],
    ['op.match(d.s, /./g)', [['x'], null, ['😀', 'y']]],
    ['op.split(d.day, "-")[0]', ['2024', '2023', null]],
    ['op.join([d.day, d.same], " to ")', ['2024-01-01 to 2024-01-01', '2023-12-31 to 2024-01-02', ' to ']],
    ['op.object_agg(d.day, d.wide)["2023-12-31"]', [1, 1, 1]],
    ['op.includes([d.same, d.at], d.day)', [true, false, true]],
    ['op.indexof([d.day], d.at)', [0, -1, 0]],
  ])('%s', async (source, expected) => {
    expect(await derived(source)).toEqual(expected);
  });

  test('rows that tie for first place share their cumulative share', async () => {
    const steps = [
      { id: 'orderby', keys: 'n' },
      { id: 'derive', values: { v: 'op.cume_dist()' } },
    ];
    expect((await runVerbs(frameOf({ n: [1, 1, 2, 3] }), steps)).columns.v).toEqual([0.5, 0.5, 0.75, 1]);
  });

  test('a filter drops the rows where its test is missing', async () => {
    expect(
      (await runVerbs(frameOf(columns), [{ id: 'filter', criteria: 'd => d.a < 5' }])).columns.a,
    ).toEqual([1]);
  });

  test('a condition takes any value beside && or ||', async () => {
    const { vector } = (
      await frameOf(columns)
        .select([['v', parseCondition('d.a > 5 && d.s')]])
        .collect()
    ).columns[0];
    expect([0, 1, 2].map((row) => vector.get(row))).toEqual([false, false, true]);
  });

  test.each([
    ['d.code == 7', 'the types do not go together'],
    ['d.code + 1', 'the types do not go together'],
    ['d.code * 2', '"*" needs numbers, but column "code" is text'],
    ['d.day + 1', '"+" needs numbers'],
    ['d.day < "31/01/2024"', 'the types do not go together'],
    ['op.year(d.s)', 'op.year needs dates'],
    ['d.a.b', 'd.a.b needs structs'],
    ['d.a / d.a ^ 2', '"^" needs whole numbers, but d.a / d.a is float'],
    ['d.a ^ 0.5', '"^" needs whole numbers'],
    ['d.agee', 'column "agee" is not in table'],
    ['op.sum(d.a > 0 && d.a)', 'cannot become boolean'],
    ['op.length({ a: d.a })', 'a list or a struct is not text'],
    ['d.s || d.a > 1', 'cannot become boolean'],
    ['op.parse_int("0x1" + d.code)', 'cannot become integer'],
    ['op.parse_int("9999999999999999999" + d.code)', 'cannot become integer'],
    ['op.parse_int("ffffffffffffff", 16)', 'would be rounded'],
  ])('%s is refused', async (source, message) => {
    await expect(derived(source)).rejects.toThrow(message);
  });
});

test.each([
  ['d.a > 1 and d.b', 'cannot read the expression', 'with &&, || and !'],
  ['d.a) + (d.b', 'a bracket is closed twice', 'JavaScript'],
  ['d => d.a = 1', 'cannot hold "d.a = 1"', 'write =='],
  ['age > 1', 'unknown name "age"', 'write d.age'],
  ['d.ok == True', 'unknown name "True"', 'write true'],
  ['op.maen(d.a)', 'unknown function op.maen', 'op.mean'],
  ['d.s.toLowerCase()', 'cannot call the method', 'op.lower(d.s)'],
  ['op.age(d.a)', 'takes 2 arguments, not 1', 'op.age(d.born, d.admitted)'],
  ['op.slice(d.s, undefined, 2)', 'cannot take null or undefined', 'give its value'],
  ['op.split(d.s, ",", null)', 'cannot take null or undefined', 'leave it out'],
  ['op.match(d.s, /a/y)', 'cannot hold "/a/y"', 'start with ^'],
  ['d.code == 007', 'cannot hold "007"', 'is text'],
  ['op.lag(d.a, d.b)', 'op.lag must be a constant', 'column'],
  ['d => { if (d.a) return 1; }', 'can end without a "return"', 'null'],
  ['d => { const x = 1; if (d.a) { const x = 2; } return x; }', 'declares "x" twice', 'another name'],
])('%s is explained', async (source, message, hint) => {
  const problem = await problemOf(() => parseExpression(source));
  expect(problem.message).toContain(message);
  expect(problem.hint).toContain(hint);
});
