import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { column } from '../../../src/frame/expression/tree.js';
import { normaliseNhsNumber, validateNhsNumber } from '../../../src/steps/uk/nhs-number.js';
import { checkNhsNumber } from '../../../src/steps/uk/nhs-rules.js';
import { columnsIn, onEachEngine } from '../../support/tables.js';

// The two checksums, digit by digit as they are published.
function passesModulus11(text) {
  const sum = [...text.slice(0, 9)].reduce((total, digit, index) => total + digit * (10 - index), 0);
  return (11 - (sum % 11)) % 11 === Number(text[9]);
}

function passesLuhn(text) {
  const doubled = [...text].map((digit, index) => digit * (index % 2 === 0 ? 2 : 1)).join('');
  return [...doubled].reduce((total, digit) => total + Number(digit), 0) % 10 === 0;
}

const tenDigits = (min, max) => fc.bigInt(BigInt(min), BigInt(max)).map((n) => String(n).padStart(10, '0'));

const verdicts = [
  ['9990000018', null],
  ['999 000 0018', null],
  ['999-000-0018', null],
  [' \t9990000018\u00a0', null],
  ['9990000018.0', null],
  ['0101011237', null],
  ['101011237.0', null],
  ['9990000050', null], // a result of 11 is 0
  ['9990000000', 'checksum'], // a result of 10 has no digit
  ['9990000019', 'checksum'],
  ['101011237', 'length'],
  ['99900000180', 'length'],
  ['09990000018', 'length'],
  ['999 000 018', 'length'],
  ['99 9000 0018', 'format'],
  ['999 000-0018', 'format'],
  ['+9990000018', 'format'],
  ['+101011237', 'format'],
  ['9990000018.5', 'format'],
  ['999000001X', 'format'],
  ['９９９０００００１８', 'format'],
  ['', 'format'],
  ['9.99E+09', 'format'],
  ['0000000000', 'placeholder'],
  ['1111111111', 'placeholder'],
  ['999 999 9999', 'placeholder'],
  ['3102011230', 'date'],
  ['2902011230', 'date'],
  ['0113011230', 'date'],
];

describe('validateNhsNumber', () => {
  test.each(verdicts)('%j has the reason %s', (value, reason) => {
    expect(validateNhsNumber(value)).toMatchObject({ valid: reason === null, reason });
  });

  test('pads nine digits in a number, and no fewer', () => {
    expect(validateNhsNumber(101011237)).toEqual({
      valid: true,
      number: '0101011237',
      region: 'scotland',
      reason: null,
      message: null,
    });
    expect(validateNhsNumber(9990000018n).valid).toBe(true);
    expect([19, -9990000018, 1.5, null].map((value) => validateNhsNumber(value).reason)).toEqual([
      'length',
      'format',
      'format',
      'format',
    ]);
  });

  test.each(['9.99E+09', '9,99E+09', '4.01023e9'])('blames a spreadsheet for %s', (value) => {
    expect(validateNhsNumber(value).message).toContain('spreadsheet destroyed the digits');
  });

  test('agrees with modulus 11 outside Scotland', () => {
    fc.assert(
      fc.property(tenDigits(3_113_000_000, 9_999_999_998), (text) => {
        expect(validateNhsNumber(text).valid).toBe(passesModulus11(text));
      }),
      { numRuns: 1000 },
    );
  });

  test.each(['010101', '290200', '290296', '311299'])('accepts either checksum in a CHI from %s', (birth) => {
    for (let ending = 1000; ending < 1300; ending++) {
      const text = birth + ending;
      expect(validateNhsNumber(text).valid).toBe(passesModulus11(text) || passesLuhn(text));
      expect(validateNhsNumber(text, { chiMod10: false }).valid).toBe(passesModulus11(text));
    }
  });

  test.each([
    ['0000000000', '0099999999', 'unallocated'],
    ['0100000000', '3112999999', 'scotland'],
    ['3113000000', '3199999999', 'unallocated'],
    ['3200000000', '3999999999', 'northern_ireland'],
    ['4000000000', '4999999999', 'england_wales_iom'],
    ['5000000000', '5999999999', 'reserved'],
    ['6000000000', '7999999999', 'england_wales_iom'],
    ['8000000000', '8599999999', 'eire'],
    ['8600000000', '8999999999', 'unallocated'],
    ['9000000000', '9999999999', 'synthetic'],
  ])('%s to %s is %s', (first, last, region) => {
    expect([first, last].map((value) => validateNhsNumber(value).region)).toEqual([region, region]);
  });

  test('holds a number to the regions given', () => {
    expect(validateNhsNumber('4000000004', { region: 'wales' }).valid).toBe(true);
    expect(validateNhsNumber('9990000018', { region: ['england', 'scotland'] }).reason).toBe('region');
    expect(() => validateNhsNumber('9990000018', { region: 'scotlnd' })).toThrow('did you mean "scotland"');
  });
});

test('normaliseNhsNumber spells a valid number and returns any other value', () => {
  expect(normaliseNhsNumber('999-000-0018')).toBe('9990000018');
  expect(normaliseNhsNumber(101011237, { style: 'spaced' })).toBe('010 101 1237');
  expect(['999 000 0019', 12, null].map((value) => normaliseNhsNumber(value))).toEqual([
    '999 000 0019',
    12,
    null,
  ]);
});

onEachEngine('the rules on a column', (frameOf) => {
  async function reasonsFor(columns) {
    const { isValid, fault } = checkNhsNumber(column('n'));
    const checked = await columnsIn(
      frameOf(columns).select([
        ['isValid', isValid],
        ['fault', fault],
      ]),
    );
    expect(checked.isValid).toEqual(checked.fault.map((message) => message === null));
    return checked.fault.map((message) => message?.split(':')[0] ?? null);
  }

  test('text', async () => {
    expect(await reasonsFor({ n: verdicts.map(([value]) => value) })).toEqual(
      verdicts.map(([, reason]) => reason),
    );
  });

  test('integers', async () => {
    const n = [9990000018, 101011237, 9990000019, 19, 2n ** 62n, -9990000018];
    expect(await reasonsFor({ n })).toEqual([null, null, 'checksum', 'length', 'length', 'format']);
  });

  test('floats, where a rounded number fails even if its check digit happens to fit', async () => {
    expect(passesModulus11('4060000000')).toBe(true);
    const n = [9990000018, 101011237, 9.99e9, 4.06e9, 9990000018.5, Infinity];
    expect(await reasonsFor({ 'n:float': n })).toEqual([null, null, 'format', 'format', 'format', 'format']);
  });
});
