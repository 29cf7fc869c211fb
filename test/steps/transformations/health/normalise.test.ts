import { expect, test } from 'vitest';
import { normaliseNhsNumber } from '../../../../src/steps/transformations/health/normalise-nhs-number.js';
import { normalisePostcode } from '../../../../src/steps/transformations/health/normalise-postcode.js';
import { transform } from '../../../support/steps.js';
import { columnsIn, onEachEngine } from '../../../support/tables.js';

onEachEngine('normalising', (frameOf) => {
  async function normalised(step, columns, options = {}) {
    const { data } = await transform(step, { column: 'a', ...options }, frameOf(columns));
    return (await columnsIn(data)).a;
  }

  test('NHS numbers become ten digits, and invalid ones stay', async () => {
    const a = [' 999-000-0018', '9990000018.0', '999 000 0019', 'unknown', null];
    expect(await normalised(normaliseNhsNumber, { a })).toEqual(['9990000018', '9990000018', ...a.slice(2)]);
  });

  test('a CHI number gets its zero back', async () => {
    const spaced = await normalised(normaliseNhsNumber, { a: [101011237, 12, null] }, { style: 'spaced' });
    expect(spaced).toEqual(['010 101 1237', '12', null]);
  });

  test('a number that a spreadsheet rounded does not turn into ten digits', async () => {
    const floats = { 'a:float': [9990000018, 4.06e9, 1.01e8] };
    expect(await normalised(normaliseNhsNumber, floats)).toEqual(['9990000018', '4.06E+09', '1.01E+08']);
  });

  test('postcodes get capitals and one space, and other values stay', async () => {
    const valid = {
      m11ae: 'M1 1AE',
      ' sw1a  1aa ': 'SW1A 1AA',
      'B 33 8 TH': 'B33 8TH',
      gir0aa: 'GIR 0AA',
      zz993vz: 'ZZ99 3VZ',
    };
    const others = ['ls1', 'ls1 4a', 'gir 0ab', 'm1 1ß', '12345', '', null];
    const a = [...Object.keys(valid), ...others];
    expect(await normalised(normalisePostcode, { a })).toEqual([...Object.values(valid), ...others]);
  });

  test('a column with no values stays empty', async () => {
    for (const step of [normaliseNhsNumber, normalisePostcode])
      expect(await normalised(step, { a: [null] })).toEqual([null]);
  });
});
