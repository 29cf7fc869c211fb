// Each operator and operation gives what arquero gives, except where the manual lists a correction.
import * as aq from 'arquero';
import { afterEach, expect, test, vi } from 'vitest';
import { parseExpression } from '../../../../src/frame/expression/syntax/parse.js';
import { toValue } from '../../../../src/frame/table/values.js';
import { cellsOf } from '../../../../src/frame/table/vector.js';
import { onEachEngine } from '../../../support/tables.js';
import { comparable, runVerbs } from '../../../support/verbs.js';

const dates = (...texts) => texts.map((text) => new Date(text));
const columns = {
  g: ['a', 'a', 'a', 'a', 'b', 'b', 'b', 'b'],
  i: [-7, 0, 0, 3, 3, 12, 12, 100],
  n: [1, 2, 3, 1, 2, 5, 4, 2],
  x: [-2.5, -0.5, 0.3, 0.5, 1, 1.5, 2.5, 1234.56],
  ok: [true, false, true, true, false, false, true, false],
  s: ['Ward 7a', ' pad ', '', 'a.b.c', 'élan', '12.5kg', '-3', 'aaa'],
  day: dates(
    '2024-02-29',
    '2023-01-01',
    '2023-12-31',
    '2024-01-01',
    '1969-12-28',
    '2022-01-08',
    '2024-10-27',
    '1900-03-04',
  ),
  at: dates(
    ...['2024-03-31T01:30', '2024-10-27T01:30:15', '2023-12-31T23:59:59.999', '2024-01-01T00:00'].map(
      (text) => `${text}Z`,
    ),
    ...['1969-12-31T23:59:59.001', '2021-01-03T12:00', '2024-03-10T02:30', '2000-01-01T00:00:01'].map(
      (text) => `${text}Z`,
    ),
  ),
  some: [3, null, 1, 3, null, null, null, null],
  label: [null, 'x', 'y', 'x', 'z', null, 'z', 'Infinity'],
  box: [1, 2, 3, 4, 5, 6, 7, 8].map((length) => ({ length })),
  tags: [['a'], [], ['b', 'a', 'b'], ['c'], ['a', 'c'], ['z'], ['b'], ['y', 'a']],
  who: [1, 2, 3, 4, 5, 6, 7, 8].map((id) => ({ id, name: `p${id}` })),
};

const each = (names: string, ...argumentLists: string[]) =>
  names.split(' ').flatMap((name) => argumentLists.map((args) => `op.${name}(${args})`));
const between = (operators: string, ...pairs: string[][]) =>
  operators.split(' ').flatMap((operator) => pairs.map(([a, b]) => `${a} ${operator} ${b}`));
const timeParts = 'year quarter month week date dayofyear dayofweek hours minutes seconds milliseconds';

const times = [
  ...each(
    `${timeParts} ${timeParts.replace(/\b(?=\w)/g, 'utc')} timestamp format_date format_utcdate parse_date`,
    'd.day',
    'd.at',
  ),
  ...each('week utcweek', 'd.day, 1', 'd.at, 6'),
  ...each('format_date format_utcdate', 'd.at, true'),
  ...each('datetime utcdatetime', '2024', '2024, d.i', '2024, d.n, d.i', '2024, 2, 31, d.n, d.i, 61, 5'),
  ...each('parse_date', 'op.format_utcdate(d.at)', 'd.i * 1e9'),
  ...['d.at - d.day', 'd.day - op.utcdatetime(2024)', '+d.at', 'd.at > d.day'],
];

const groups = {
  operators: [
    ...between('+ - * / % ** < <= > >= == != === !== && || ??', ['d.i', 'd.n'], ['d.x', 'd.n']),
    ...between('& | ^ << >>', ['d.i', 'd.n']),
    ...between('+ < == ||', ['d.s', 'd.g']),
    ...between('&& || + ==', ['d.ok', '(d.i > 0)']),
    ...[
      '-d.x',
      '+d.ok',
      '!d.i',
      '!d.s',
      'd.s ? d.i : d.x',
      '"n" + d.x',
      '`${d.g}-${d.i}`',
      'd["x"] * Math.PI + E',
    ],
    ...[
      'd.tags[0]',
      'd.who.name',
      'd.s[1]',
      'd.s.length + d.tags.length',
      '[d.i, d.s]',
      '({ a: d.i, "b c": d.g })',
    ],
    ...[
      '({ i, x: y }) => i + y',
      'function (row) { const twice = row.i * 2; if (twice > 5) { return 1; } else if (row.ok) return 2; return twice; }',
    ],
    ...['Math.max(d.i, d.x) + Math.floor(d.x)', 'abs(d.i)', 'aq.op.abs(d.x)'],
  ],
  numbers: [
    ...each(
      'abs cbrt ceil clz32 exp expm1 floor fround log log10 log1p log2 round sign sqrt trunc degrees radians',
      'd.i',
      'd.x',
    ),
    ...each('acos acosh asin asinh atan atanh cos cosh sin sinh tan tanh is_nan is_finite', 'd.x'),
    ...each('atan2 pow greatest least', 'd.x, d.n'),
    ...each('bin', 'd.x, 0, 2, 0.1', 'd.i, -10, 50, 5, 1'),
    ...each('parse_int parse_float', 'd.s', 'd.x'),
    'op.parse_int(d.s, 16)',
  ],
  text: [
    ...each('lower upper trim length reverse normalize', 'd.s'),
    ...each('padstart padend', 'd.s, 6', 'd.i, d.n, "0"', 'd.s, 8, "xy"'),
    ...each('startswith endswith includes', 'd.s, "a"', 'd.s, d.g', 'd.s, "a", 1', 'd.s, ""'),
    ...each('indexof lastindexof', 'd.s, "a"', 'd.tags, "a"'),
    ...each('substring slice', 'd.s, 1', 'd.s, d.i, d.n', 'd.s, -3', 'd.s, 1, -1'),
    ...each('replace', 'd.s, ".", "$&$&"', 'd.s, /a/g, "_"', 'd.s, /(\\d)(\\D)/, "$2$1"', 'd.s, d.g, d.i'),
    ...each(
      'match',
      'd.s, /\\d+/',
      'd.s, /(\\d)\\D/, 1',
      'd.s, "a.", 0',
      'd.s, /(?<n>\\d+)/, "n"',
      'd.s, /a/g',
    ),
    ...each('split', 'd.s, "."', 'd.s, /\\s/, 1'),
    ...each(
      'recode',
      'd.g, { a: "Ash" }',
      'd.n, { 1: "one", 2: "two" }, "many"',
      'd.g, { b: 2 }, 0',
      'd.s, d.who, "none"',
    ),
    ...each('equal', 'd.i, d.n', 'd.tags, ["a"]', 'd.day, d.at'),
    ...['op.repeat(d.g, d.n)', 'op.includes([0, 3], d.i)', 'op.includes(["a", d.s], d.g)'],
  ],
  nested: [
    ...each('length reverse compact join to_json', 'd.tags'),
    ...each('keys values entries to_json', 'd.who'),
    ...each('includes concat join', 'd.tags, "a"'),
    ...each('sequence', 'd.n', '1, d.n, 2'),
    ...['op.slice(d.tags, 1)', 'op.has(d.who, "id")', 'op.pluck([d.who], "id")', 'op.object([[d.g, d.i]])'],
    'op.parse_json(op.to_json(d.who)).id + 1',
  ],
  summaries: [
    ...each(
      'any valid invalid distinct mode min max array_agg array_agg_distinct first_value last_value',
      'd.i',
      'd.s',
      'd.day',
    ),
    ...each('sum product mean average variance variancep stdev stdevp median', 'd.x', 'd.n * 2'),
    ...each('covariance covariancep corr', 'd.x, d.n'),
    ...each('object_agg map_agg entries_agg', 'd.s, d.n'),
    ...each('count row_number rank avg_rank dense_rank percent_rank cume_dist', ''),
    ...each('lag lead', 'd.s', 'd.x, 2', 'd.i, 1, -1'),
    ...each('fill_down fill_up', 'd.ok ? d.n : null', 'd.ok ? d.n : null, 0'),
    ...['op.quantile(d.x, 0.3)', 'op.ntile(3)', 'op.nth_value(d.s, 2)', 'op.sum(d.ok)', 'd.x - op.mean(d.x)'],
  ],
  'missing values': [
    ...each(
      'array_agg array_agg_distinct any mode distinct valid invalid min first_value',
      'd.some',
      'd.label',
    ),
    ...each('sum product mean median variance', 'd.some'),
    ...each('object_agg map_agg entries_agg', 'd.label, d.some'),
    ...each(
      'recode',
      'd.label, { null: "none", x: "X" }',
      'd.label, { x: "X" }, null',
      'd.label, d.who, "other"',
    ),
    ...each('includes indexof', '[d.some, 1], null'),
    'op.concat(d.label, "x")',
  ],
  'rare arguments': [
    ...each('substring slice', 'd.s', 'd.s, 1, undefined'),
    ...each('startswith', 'd.s, "a", -1', 'd.s, "c", -1'),
    ...each('includes', 'd.tags, "b", 1', 'd.tags, "a", -1', 'd.s, "a", -1'),
    ...each(
      'match',
      'd.s, /(x)|(a)/, 1',
      'd.s, /(a)(a)?/, 2',
      'd.s, /^(a*)/, 1',
      'd.s, /^(a)?/, 1',
      'd.s, /a/, 3',
    ),
    ...each('recode', 'd.g, { a: "A" }, undefined', 'd.g, { a: "A", a: "B" }'),
    ...['op.split(d.s, ".", undefined)', 'op.join(d.tags, undefined)', 'op.padstart(d.g, 3, undefined)'],
    ...[
      'op.parse_float(d.label)',
      'op.parse_float(d.n / 0)',
      'op.parse_int("0x1F", 16)',
      'op.parse_int("0x1F", 10)',
    ],
    ...[
      'd.box.length',
      'd.s["length"]',
      'op.includes(op.array_agg(d.day), d.day)',
      'op.indexof([d.at, d.day], d.day) >= 0',
    ],
    ...[
      'd.ok && d.s ? 1 : 2',
      '!(d.n > 2 || d.s)',
      '(d.ok || d.s) && d.n > 1',
      'op.sum(d.ok && d.n % 2)',
      'd.n && d.i && d.x',
    ],
  ],
  times,
};

// As `runVerbs` does for every step, this also traces each expression with the types unknown.
async function ours(frame, expressions: string[]) {
  const values = Object.fromEntries(expressions.map((source) => [source, source]));
  const steps = [
    { id: 'groupby', keys: 'g' },
    { id: 'orderby', keys: 'i' },
    { id: 'derive', values, drop: true },
  ];
  const table = await (await runVerbs(frame, steps)).frame.collect();
  return comparable(
    Object.fromEntries(
      table.columns.map(({ name, type, vector }) => [
        name,
        cellsOf(vector).map((cell) => toValue(cell, type)),
      ]),
    ),
  );
}

function theirs(expressions: string[]) {
  vi.stubEnv('TZ', 'UTC');
  const table = aq.table(columns).groupby('g').orderby('i');
  return comparable(
    Object.fromEntries(expressions.map((source) => [source, table.derive({ v: source }).array('v')])),
  );
}

afterEach(() => vi.unstubAllEnvs());

onEachEngine('expressions beside arquero', (frameOf) => {
  test.each(Object.entries(groups))('%s', async (_, expressions) => {
    expect(await ours(frameOf(columns), expressions)).toEqual(theirs(expressions));
  });

  test.each(['Europe/London', 'America/Los_Angeles'])('times in %s', async (zone) => {
    const expected = theirs(times);
    vi.stubEnv('TZ', zone);
    expect(new Date('2024-07-01').getTimezoneOffset()).not.toBe(0);
    expect(await ours(frameOf(columns), times)).toEqual(expected);
  });
});

test('every operation of arquero is compared here, or refused by name', () => {
  const compared = Object.values(groups).flat().join();
  const others = Object.keys(aq.op).filter((name) => !compared.includes(`op.${name}(`));
  expect(others.sort()).toEqual(['bins', 'now', 'random', 'row_object']);
  for (const name of others)
    expect(() => parseExpression(`op.${name}()`)).toThrow('cannot be used in a stage');
});
