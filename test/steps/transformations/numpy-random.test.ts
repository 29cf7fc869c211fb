import { expect, test } from 'vitest';
import { MAX_SEED, NumpyRandom } from '../../../src/steps/transformations/numpy-random.js';

// The expected values were printed by NumPy 2.4.

test('seed 42 shuffles ten letters as NumPy does', () => {
  expect(Array.from(new NumpyRandom(42).permutation(10), (index) => 'ABCDEFGHIJ'[index]).join('')).toBe(
    'IBFAHCJEDG',
  );
});

test.each([
  [0, [405, 1190, 1132, 731, 1754]],
  [MAX_SEED, [815, 455, 879, 1580, 189]],
])('seed %d stays equal past the first state of the generator', (seed, first) => {
  expect([...new NumpyRandom(seed).permutation(2000).subarray(0, 5)]).toEqual(first);
});

test('fractions and whole numbers are those of random() and randint()', () => {
  const [fractions, wholes] = [new NumpyRandom(7), new NumpyRandom(7)];
  expect([fractions.fraction(), fractions.fraction()]).toEqual([0.07630828937395717, 0.7799187922401146]);
  expect(Array.from({ length: 6 }, () => wholes.upTo(9))).toEqual([4, 9, 6, 3, 3, 7]);
});
