import fc from 'fast-check';
import { expect, test } from 'vitest';
import { column } from '../../src/frame/expression/tree.js';
import { generateNhsNumbers } from '../../src/steps/uk/generate.js';
import { validateNhsNumber } from '../../src/steps/uk/nhs-number.js';
import { checkNhsNumber } from '../../src/steps/uk/nhs-rules.js';
import { columnsIn, onEachEngine } from '../support/tables.js';
import { python } from './peers.js';

const THEIR_VERDICTS = `
from nhs_number import REGIONS, is_valid, standardise_format
def region(value):
    digits = standardise_format(value)
    return next((name.lower() for name, r in REGIONS.items() if digits and r.contains_number(digits)), None)
print(json.dumps([{"valid": is_valid(value), "region": region(value)} for value in given]))`;

const padded = (number) => String(number).padStart(10, '0');
const edges = [0, 1e8, 3113e6, 32e8, 4e9, 5e9, 6e9, 8e9, 86e8, 9e9, 1e10].flatMap((edge) =>
  Array.from({ length: 400 }, (_, index) => edge + index - 200).filter(
    (number) => number >= 0 && number < 1e10,
  ),
);
const generated = [
  'scotland',
  'northern_ireland',
  'england',
  'reserved',
  'eire',
  'synthetic',
  'unallocated',
].flatMap((region) =>
  [false, true].flatMap((invalid) => generateNhsNumbers({ count: 3000, region, invalid })),
);
const placeholders = [...'0123456789'].map((digit) => digit.repeat(10));
const random = fc.sample(fc.noBias(fc.integer({ min: 0, max: 9_999_999_999 })), 60_000);
const values = [...edges, ...generated, ...placeholders, ...random].map((number, index) =>
  padded(number).replace(/(...)(...)(....)/, ['$1$2$3', '$1 $2 $3', '$1-$2-$3', ' $1$2$3 '][index % 4]),
);
const theirs = python(THEIR_VERDICTS, values);
const isPlaceholder = (value) => placeholders.includes(value.replace(/\D/g, ''));
const expected = theirs.map(({ valid }, index) => valid && !isPlaceholder(values[index]));

test('the verdicts and regions of over 100,000 numbers are those of nhs-number', () => {
  expect(values.length).toBeGreaterThan(100_000);
  expect(expected.filter(Boolean).length).toBeGreaterThan(21_000);
  const differing = values.filter((value, index) => {
    const { valid, region } = validateNhsNumber(value, { chiMod10: false });
    // It has no region for the numbers below 10.
    return valid !== expected[index] || region !== (theirs[index].region ?? 'unallocated');
  });
  expect(differing).toEqual([]);
});

test('modulus 10 changes verdicts in Scotland alone', () => {
  const changed = values
    .map((value) => validateNhsNumber(value))
    .filter(({ valid }, index) => valid !== expected[index]);
  expect(new Set(changed.map(({ valid, region }) => `${valid} ${region}`))).toEqual(
    new Set(['true scotland']),
  );
});

test('the other differences are those that the docs list', () => {
  const differing = ['9999999999', '9990000018.0', 19];
  expect(python(THEIR_VERDICTS, differing).map(({ valid }) => valid)).toEqual([true, false, true]);
  expect(differing.map((value) => validateNhsNumber(value).valid)).toEqual([false, true, false]);
});

onEachEngine('a column of the same numbers', (frameOf) => {
  test('gets the same verdicts', async () => {
    const { isValid } = checkNhsNumber(column('n'), { chiMod10: false });
    const { valid } = await columnsIn(frameOf({ n: values }).select([['valid', isValid]]));
    expect(values.filter((_, index) => valid[index] !== expected[index])).toEqual([]);
  });
});
