import { expect, test } from 'vitest';
import { stepContexts } from '../../../support/steps.js';
import { onEachEngine, tableFrom, typesIn } from '../../../support/tables.js';
import { fromFile, mistakeIn, runStep, valuesAfter, withUnparsed } from '../built-ins.js';

const WIDE = 9007199254740993n;

onEachEngine('fillna', (frameOf) => {
  test.each([
    [
      { value: 0 },
      { a: [1, null], b: ['x', null], c: [null, null], d: [true, null] },
      { a: [1, 0], b: ['x', '0'], c: [0, 0], d: [true, false] },
    ],
    [{ value: { a: 0.5 } }, { a: [1, null], b: [null, 1] }, { a: [1, 0.5], b: [null, 1] }],
    [{ value: '2024-02-01' }, { 'a:date': ['2024-01-31', null] }, { a: ['2024-01-31', '2024-02-01'] }],
    [
      { value: '2024-02-01 09:30' },
      { 'a:date': ['2024-01-31', null] },
      { a: ['2024-01-31T00:00:00', '2024-02-01T09:30:00'] },
    ],
    [{ value: String(WIDE) }, { a: [1, null] }, { a: [1, WIDE] }],
    [{ value: 0, limit: 2 }, { a: [null, 1, null, null] }, { a: [0, 1, 0, null] }],
    [{ method: 'ffill' }, { a: [null, 1, null, null, 2] }, { a: [null, 1, 1, 1, 2] }],
    [{ method: 'bfill', limit: 1 }, { a: [null, 1, null, null, 2, null] }, { a: [1, 1, null, 2, 2, null] }],
  ])('%j', async (options, columns, expected) => {
    expect(await valuesAfter({ id: 'fillna', ...options }, frameOf(columns))).toEqual(expected);
  });

  test('a value of another type changes only the columns that it enters, with a warning', async () => {
    const contexts = stepContexts();
    const frame = frameOf({ full: [1, 2], gappy: [1, null], 'day:date': ['2024-01-31', '2024-02-01'] });
    const { data } = await runStep({ id: 'fillna', value: 'unknown' }, frame, contexts);
    expect(typesIn(data)).toEqual({ full: 'integer', gappy: 'string', day: 'date' });
    expect(contexts.warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining('"gappy" of table "data" was integer and is now text'),
    ]);
  });

  test('a fraction never rounds a wide integer', async () => {
    await expect(valuesAfter({ id: 'fillna', value: 0.5 }, frameOf({ a: [WIDE, null] }))).rejects.toThrow(
      'without being changed',
    );
  });

  test('a column that no table has is a mistake', async () => {
    expect(await mistakeIn({ id: 'fillna', value: { agee: 0 } }, frameOf({ age: [1] }))).toMatchObject({
      at: ['value'],
      mention: 'agee',
    });
  });
});

onEachEngine('replace', (frameOf) => {
  const data = () => frameOf({ n: [1, 2, null], t: ['1', 'ab', null] });

  test.each([
    [
      { to_replace: 1, value: 5 },
      { n: [5, 2, null], t: ['1', 'ab', null] },
    ],
    [
      { to_replace: '1', value: 'z' },
      { n: [1, 2, null], t: ['z', 'ab', null] },
    ],
    [{ to_replace: [1, 2], value: [2, 1] }, { n: [2, 1, null] }],
    [
      { to_replace: [1, 'ab'], value: null },
      { n: [null, 2, null], t: ['1', null, null] },
    ],
    [
      { to_replace: Number.NaN, value: 0 },
      { n: [1, 2, 0], t: ['1', 'ab', '0'] },
    ],
    [{ to_replace: 1.5, value: 0 }, { n: [1, 2, null] }],
    [{ to_replace: { 2: 2.5, ab: 'c' } }, { n: [1, 2.5, null], t: ['1', 'c', null] }],
    [{ to_replace: { n: { 1: 'one', 2: 'two' } } }, { n: ['one', 'two', null], t: ['1', 'ab', null] }],
    [{ to_replace: { t: { 1: 0, ab: 1, absent: 'x' } } }, { t: [0, 1, null] }],
    [{ to_replace: { t: { ab: 1 } } }, { t: ['1', '1', null] }],
    [
      { to_replace: { n: [1, 2], t: 'ab' }, value: { n: 0, t: 'c' } },
      { n: [0, 0, null], t: ['1', 'c', null] },
    ],
    [{ to_replace: 1, value: { n: 7 } }, { n: [7, 2, null] }],
    [
      { to_replace: '(a)(?P<x>b)', value: '$\\g<x>\\1\\g<1>0', regex: true },
      { n: [1, 2, null], t: ['1', '$baa0', null] },
    ],
    [{ regex: { '^\\d$': null, a: 'b', b: 'c' } }, { t: [null, 'cc', null] }],
  ])('%j', async (options, expected) => {
    expect(await valuesAfter({ id: 'replace', ...options }, data())).toMatchObject(expected);
  });

  test('warns of an old value that its column cannot hold', async () => {
    const contexts = stepContexts();
    await runStep({ id: 'replace', to_replace: { n: [1, 'x'], t: 1 }, value: null }, data(), contexts);
    expect(contexts.warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining('for "x" in "n", because'),
    ]);
  });

  test('a pattern that ends in $ leaves a last line break', async () => {
    expect(
      await valuesAfter({ id: 'replace', regex: 'b$', value: 'c' }, frameOf({ t: ['ab\n', 'bb'] })),
    ).toEqual({ t: ['ac\n', 'bc'] });
  });

  test('dates, booleans and long mappings', async () => {
    const codes = Object.fromEntries(Array.from({ length: 300 }, (_, code) => [code, code + 1]));
    const frame = frameOf({ 'day:date': ['9999-12-31', '2024-01-31'], flag: [true, false], code: [0, 299] });
    const to_replace = { day: { '9999-12-31': null }, flag: { true: 'Y', false: 'N' }, code: codes };
    expect(await valuesAfter({ id: 'replace', to_replace }, frame)).toEqual({
      day: [null, '2024-01-31'],
      flag: ['Y', 'N'],
      code: [1, 300],
    });
  });

  test.each([
    [{ to_replace: 1 }, { message: 'missing option "value"' }],
    [{ to_replace: [1, 2], value: [1] }, { at: ['value'] }],
    [{ to_replace: { nn: { 1: 2 } } }, { at: ['to_replace'], mention: 'nn' }],
    [{ to_replace: { n: { 1: 2 }, t: 3 } }, { at: ['to_replace', 't'] }],
    [{ to_replace: { n: 1 }, value: { t: 2 } }, { mention: 'n' }],
    [{ regex: '(', value: '' }, { at: ['regex'] }],
    [{ regex: '(a)', value: '\\2' }, { message: expect.stringContaining('\\2') }],
  ])('%j is a mistake', async (options, problem) => {
    expect(await mistakeIn({ id: 'replace', ...options }, data())).toMatchObject(problem);
  });
});

onEachEngine('astype', (frameOf) => {
  test('converts what it can without loss', async () => {
    const frame = frameOf({
      a: ['1', 'NA'],
      'b:float': [2, null],
      c: [1, 0],
      d: ['2024-01-31', null],
      e: [1, 2],
      f: [1, 2],
    });
    const dtype = { a: 'Int64', b: 'int8', c: 'bool', d: 'datetime64[ns]', e: 'str', f: 'category' };
    expect(await valuesAfter({ id: 'astype', dtype }, frame)).toEqual({
      a: [1, null],
      b: [2, null],
      c: [true, false],
      d: ['2024-01-31T00:00:00', null],
      e: ['1', '2'],
      f: [1, 2],
    });
  });

  test.each([
    ['int', [1, 1.5], '"1.5"'],
    ['float', ['1', 'n/k'], '"n/k"'],
    ['float', [1, WIDE], `"${WIDE}"`],
    ['float', ['1', String(WIDE)], `"${WIDE}"`],
    ['uint8', [255, 256], '"256"'],
    ['bool', [1, 2], '"2"'],
    ['date', ['2024-02-29', '2023-02-29'], '"2023-02-29"'],
  ])('%s fails on a value that it would lose', async (dtype, values, shown) => {
    const contexts = stepContexts();
    const frame = fromFile(frameOf({ a: values }), contexts);
    await expect(runStep({ id: 'astype', dtype }, frame, contexts)).rejects.toThrow(
      `1 row: ${shown} (in.csv:3)`,
    );
    expect(await valuesAfter({ id: 'astype', dtype, errors: 'ignore' }, frame)).toEqual({ a: values });
  });

  test('masks a sensitive value', async () => {
    const contexts = stepContexts({}, { isSensitive: () => true });
    const frame = fromFile(frameOf({ a: ['secret'] }), contexts);
    await expect(runStep({ id: 'astype', dtype: 'int' }, frame, contexts)).rejects.toThrow(
      '1 row: *** (in.csv:2)',
    );
  });

  test('numbers with an unparsed value can be declared text, and then sorted', async () => {
    const frame = frameOf(withUnparsed(tableFrom({ a: ['9', 'n/k', '10'] }), 'a'));
    expect((await mistakeIn({ id: 'sort_values', by: 'a' }, frame)).message).toContain('"n/k" (line 3)');
    const { data } = await runStep({ id: 'astype', dtype: 'str' }, frame);
    expect(await valuesAfter({ id: 'sort_values', by: 'a' }, data)).toEqual({ a: ['10', '9', 'n/k'] });
  });

  test('an unknown type or column is a mistake', async () => {
    expect(await mistakeIn({ id: 'astype', dtype: { a: 'flaot' } }, frameOf({ a: [1] }))).toMatchObject({
      at: ['dtype', 'a'],
    });
    expect(await mistakeIn({ id: 'astype', dtype: { b: 'int' } }, frameOf({ a: [1] }))).toMatchObject({
      mention: 'b',
    });
  });
});

onEachEngine('clip and round', (frameOf) => {
  const data = () =>
    frameOf({ n: [1, 5, null], t: ['9', 'x', null], 'day:date': ['2024-01-01', '2024-03-01', null] });

  test.each([
    [
      { lower: 2, upper: 4.5 },
      { n: [2, 4.5, null], t: ['9', 'x', null], day: ['2024-01-01', '2024-03-01', null] },
    ],
    [{ lower: 4, upper: 2 }, { n: [2, 4, null] }],
    [{ lower: null, upper: { n: 3 } }, { n: [1, 3, null] }],
    [{ upper: '2024-02-01' }, { n: [1, 5, null], day: ['2024-01-01', '2024-02-01', null] }],
  ])('clip %j', async (options, expected) => {
    expect(await valuesAfter({ id: 'clip', ...options }, data())).toMatchObject(expected);
  });

  test.each([
    [0, [0.5, 1.5, 2.5, -1.5, null], [0, 2, 2, -2, null]],
    [2, [2.675, 1.005, 0.125, 1e308], [2.68, 1, 0.12, 1e308]],
    [-1, [15, 25, -35, 26, WIDE + 2n], [20, 20, -40, 30, WIDE + 7n]],
    [-2, [150.5, 250], [200, 200]],
  ])('round to %d places', async (decimals, values, expected) => {
    const t = values.map(() => '1.55');
    expect(await valuesAfter({ id: 'round', decimals }, frameOf({ a: values, t }))).toEqual({
      a: expected,
      t,
    });
  });

  test.each([{ id: 'clip', lower: 0 }, { id: 'round' }])('%j shows the words among numbers', async (step) => {
    const frame = frameOf(withUnparsed(tableFrom({ a: ['1.5', 'n/k'] }), 'a'));
    expect((await mistakeIn(step, frame)).message).toContain('"n/k" (line 3)');
  });

  test.each([
    [
      { id: 'clip', lower: { t: 0 } },
      { at: ['lower'], mention: 't' },
    ],
    [
      { id: 'clip', upper: { nn: 0 } },
      { at: ['upper'], mention: 'nn' },
    ],
    [{ id: 'clip', upper: '5' }, { at: ['upper'] }],
    [
      { id: 'round', decimals: { t: 1 } },
      { at: ['decimals'], mention: 't' },
    ],
  ])('%j is a mistake', async (step, problem) => {
    expect(await mistakeIn(step, data())).toMatchObject(problem);
  });
});
