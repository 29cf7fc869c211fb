import { expect, test } from 'vitest';
import { numberRange, pairsOf } from '../../../src/authoring/dqmarc/settings.js';

const holding = (text) => ({ needed: () => text });

test('codes in a rule keep their digits and their spelling', () => {
  expect(pairsOf(holding('{"a 1.0": [250.10, 7, 900000000000000101]}'))).toEqual({
    'a 1.0': ['250.10', 7, '900000000000000101'],
  });
  expect(numberRange(holding('0|900000000000000101'))).toEqual({
    min_value: 0,
    max_value: 900000000000000101n,
  });
});
