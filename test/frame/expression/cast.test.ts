import { expect, test } from 'vitest';
import { castCell, cellText } from '../../../src/frame/expression/cast.js';

test.each([
  [' 12 ', 'string', 'integer', 12],
  ['12.0', 'string', 'integer', 12],
  ['9007199254740993', 'string', 'integer', 9007199254740993n],
  ['9223372036854775808', 'string', 'integer', null],
  ['1.5', 'string', 'integer', null],
  ['0x1F', 'string', 'float', null],
  ['', 'string', 'float', null],
  ['-inf', 'string', 'float', -Infinity],
  ['TRUE', 'string', 'boolean', true],
  ['1970-01-02', 'string', 'date', 1],
  ['1970-01-02T12:00', 'string', 'date', null],
  [1.5, 'float', 'integer', null],
  [2 ** 60, 'float', 'integer', 2n ** 60n],
  [2, 'integer', 'boolean', null],
  [true, 'boolean', 'integer', 1],
  [1, 'date', 'integer', null],
  [1, 'integer', 'date', null],
  [1, 'date', 'string', '1970-01-02'],
])('%s from %s to %s is %s', (cell, from, to, expected) => {
  expect(castCell(cell, from, to)).toBe(expected);
});

test('a list keeps every digit as text', () => {
  expect(cellText([9007199254740993n, { a: null }], 'list')).toBe('[9007199254740993,{"a":null}]');
});
