import { expect, test } from 'vitest';
import { generateNhsNumbers } from '../../../src/steps/uk/generate.js';
import { validateNhsNumber } from '../../../src/steps/uk/nhs-number.js';
import { REGION_NAMES } from '../../../src/steps/uk/regions.js';

test('gives distinct numbers from the 999 range', () => {
  const numbers = generateNhsNumbers({ count: 5000 });
  expect(new Set(numbers).size).toBe(5000);
  expect(numbers.filter((number) => !/^999\d{7}$/.test(number))).toEqual([]);
  expect(generateNhsNumbers({ count: 0 })).toEqual([]);
});

test('a seed decides the numbers', () => {
  const [first, again, other] = [1, 1, 2].map((seed) => generateNhsNumbers({ count: 20, seed }));
  expect(again).toEqual(first);
  expect(other.filter((number) => first.includes(number))).toEqual([]);
});

test.each(REGION_NAMES)('valid and invalid numbers from %s', (region) => {
  const reasons = (invalid) =>
    generateNhsNumbers({ count: 100, region, invalid }).map(
      (number) => validateNhsNumber(number, { region }).reason,
    );
  expect(reasons(false)).toEqual(Array(100).fill(null));
  expect(reasons(true)).toEqual(Array(100).fill('checksum'));
});

test.each([{ count: -1 }, { count: 1.5 }, { count: 1e7 }, { seed: 2 ** 32 }])('refuses %j', (options) => {
  expect(() => generateNhsNumbers(options)).toThrow('must be a whole number from 0 to');
});
