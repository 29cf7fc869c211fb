import { expect, test } from 'vitest';
import { stepContexts } from '../../../support/steps.js';
import { onEachEngine } from '../../../support/tables.js';
import { failingRows, prepareValidation, validate } from '../../../support/validations.js';

onEachEngine('checks of health data', (frameOf) => {
  const failing = (columns, step, contexts) =>
    failingRows(frameOf(columns), { column: 'a', ...step }, contexts);

  test('nhs_number gives reasons, and masks values unless told not to', async () => {
    const frame = frameOf({ a: ['9990000018', null, '9990000019', '0101011237', '9.99E+09'] });
    const step = { id: 'nhs_number', column: 'a', region: ['synthetic', 'wales'] };
    expect((await validate(frame, step)).results[0].cases).toMatchObject([
      { row: 3, value: '***', reason: expect.stringMatching(/^checksum/) },
      { row: 4, value: '***', reason: 'region: the number is not from synthetic or wales' },
      { row: 5, value: '***', reason: expect.stringContaining('spreadsheet') },
    ]);
    expect((await validate(frame, { ...step, sensitive: false })).results[0].cases[0].value).toBe(
      '9990000019',
    );
  });

  test('chi_mod10 turns off the second checksum', async () => {
    const a = ['0101011237', '0101011245', '0101011252'];
    expect(await failing({ a }, { id: 'nhs_number' })).toEqual([]);
    expect(await failing({ a }, { id: 'nhs_number', chi_mod10: false })).toEqual([3]);
  });

  test('uk_postcode', async () => {
    const a = ['M1 1AE', 'sw1a1aa', ' B33  8TH', 'gir 0aa', null, 'AAA 1AA', 'BB1 1ABB', 'M1', 'M1 1AE\nx'];
    expect(await failing({ a }, { id: 'uk_postcode' })).toEqual([6, 7, 8, 9]);
  });

  test('not_blank', async () => {
    expect(await failing({ a: ['x', '', ' \t', null] }, { id: 'not_blank' })).toEqual([2, 3]);
    expect(await failing({ a: [0, null] }, { id: 'not_blank' })).toEqual([]);
  });

  test('not_encoded_missing reads the codes in the type of the column', async () => {
    const step = { id: 'not_encoded_missing', values: ['unknown', 999, '1900-01-01'] };
    const a = ['Unknown ', 'unknown', '999', '9990', null];
    expect(await failing({ a }, step)).toEqual([1, 2, 3]);
    expect(await failing({ a }, { ...step, case_sensitive: true })).toEqual([2, 3]);
    expect(await failing({ a: [99.9, 999] }, step)).toEqual([2]);
    expect(await failing({ 'a:datetime': ['1900-01-01T00:00', '2024-01-01T00:00'] }, step)).toEqual([1]);
    expect(await failing({ a: [1] }, { ...step, values: ['unknown'] })).toEqual([]);
  });

  test('lookup compares as text', async () => {
    const contexts = stepContexts({
      'codes.csv': frameOf({ code: ['007', '12 ', '12'], b: ['x', 'y', 'z'] }),
    });
    const step = { id: 'lookup', path: 'codes.csv' };
    expect(await failing({ a: ['007', '7', '12', null] }, step, contexts)).toEqual([2]);
    expect(await failing({ a: [7, 12] }, step, contexts)).toEqual([1]);
    expect(await failing({ a: ['x', '12'] }, { ...step, lookup_column: 'b' }, contexts)).toEqual([2]);
    expect(await failing({ b: ['x', '12'] }, { ...step, column: 'b' }, contexts)).toEqual([2]);
    expect(await failing({ a: [7, 12] }, { id: 'lookup', values: ['007', 12, 'x'] })).toEqual([1]);
  });

  test('allowed_pairs', async () => {
    const frame = frameOf({ a: ['no', 'no', 'yes', 'maybe', null, 'no'], b: [0, 1, 2, 0, 1, null] });
    const step = { id: 'allowed_pairs', column: 'a', other_column: 'b', pairs: { no: 0, yes: [1, 2] } };
    expect((await validate(frame, step)).results[0].cases).toMatchObject([
      { row: 2, value: 'a=no, b=1', reason: '"no" allows only "0" in b' },
      { row: 4, reason: 'is not an allowed pair' },
    ]);
  });

  const visits = {
    id: [1, 2, 3, 4, null],
    age: [30, 41, null, 50, 1],
    sex: ['F', 'M', 'F', 'F', 'F'],
    own: [1, 1, 1, 1, 1],
  };
  const gold = { id: [3, 2, 1], age: [33.5, 40, 30], sex: [null, 'M', 'F'] };
  async function against(reference, options) {
    const step = { id: 'matches_reference', on: 'id', ...options };
    return (await validate(frameOf(visits), step, stepContexts({ gold: frameOf(reference, 'gold') })))
      .results;
  }

  test.each([{ other: 'gold' }, { path: 'gold' }])('matches_reference with %j', async (source) => {
    expect(await against(gold, source)).toMatchObject([
      { column: 'id', cases: [{ row: 4, reason: 'is not in gold' }] },
      { column: 'age', cases: [{ row: 2, value: 41, reason: 'gold has 40' }] },
      { column: 'sex', cases: [{ row: 3, reason: 'gold has no value' }] },
    ]);
  });

  test('matches_reference on a sample shows no sensitive value of either table', async () => {
    const options = { other: 'gold', column: 'age', allow_unmatched: true, sensitive: true };
    expect(await against(gold, options)).toMatchObject([
      { rows: 3, cases: [{ value: '***', reason: 'differs from gold' }] },
    ]);
  });

  test.each([
    [{ id: [1, 1], age: [1, 2] }, {}, '1 key on more than one row'],
    [gold, { column: 'own' }, 'column "own" is not in table "gold"'],
    [{ id: [1] }, { allow_unmatched: true }, 'shares no column'],
  ])('matches_reference fails where it cannot compare', async (reference, options, message) => {
    expect(await against(reference, { other: 'gold', on_failure: 'warn', ...options })).toMatchObject([
      { status: 'failed', message: expect.stringContaining(message) },
    ]);
  });
});

test.each([
  { id: 'lookup', column: 'a', path: 'codes.csv' },
  { id: 'matches_reference', on: 'a', path: 'codes.csv' },
])('$id tells DVC of its file', async (step) => {
  const files = [];
  await prepareValidation(step, stepContexts({}, { dependOn: (path) => files.push(path) }));
  expect(files).toEqual(['codes.csv']);
});

test.each([
  [{ id: 'lookup' }, 'either "path" or "values"'],
  [{ id: 'lookup', path: 'a.csv', values: [] }, 'either "path" or "values"'],
  [{ id: 'matches_reference', on: 'a' }, 'either "path" or "other"'],
  [{ id: 'max_delay', other_column: 'b' }, 'no limit'],
  [{ id: 'not_in_future', as_of: '31/01/2024' }, 'must be a date'],
  [{ id: 'nhs_number', region: 'scotlnd' }, 'did you mean "scotland"'],
])('%j is a mistake', async (step, message) => {
  await expect(prepareValidation({ column: 'a', ...step })).rejects.toThrow(message);
});
