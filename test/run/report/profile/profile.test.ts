import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberBins } from '../../../../src/run/report/profile/bins.js';
import { profileOf } from '../../../../src/run/report/profile/profile.js';
import { gateMasking } from '../../../support/gate.js';
import { onEachEngine } from '../../../support/tables.js';

onEachEngine('profileOf', (frameOf) => {
  const profile = async (columns, ...sensitive) =>
    (await profileOf(frameOf(columns), gateMasking(...sensitive))).columns[0];
  const filled = ({ histogram }) =>
    histogram.filter(({ count }) => count > 0).map(({ label, count }) => [label, count]);

  test('whole numbers', async () => {
    const age = await profile({ age: [3, 9, 10, 10, 95, null] });
    expect(age).toMatchObject({ type: 'integer', missing: 1, distinct: 4, range: ['3', '95'] });
    expect(filled(age)).toEqual([
      ['0 to 9', 2],
      ['10 to 19', 2],
      ['90 to 99', 1],
    ]);
  });

  test('a float on an edge is in the bin that starts there, and infinity is in none', async () => {
    const dose = await profile({ dose: [0.3, 0.7, 1.5, Infinity] });
    expect(dose.range).toEqual(['0.3', 'inf']);
    expect(filled(dose)).toEqual([
      ['0.3 to under 0.4', 1],
      ['0.7 to under 0.8', 1],
      ['1.5 to under 1.6', 1],
    ]);
  });

  test.each([
    ['date', ['2024-01-31', '2024-02-01'], ['2024-01-31', '2024-02-01']],
    ['date', ['2024-01-31', '2024-12-01'], ['2024-01', '2024-12']],
    ['date', ['1929-12-31', '2024-12-01'], ['1920', '2020']],
    ['datetime', ['2024-01-31T09:59', '2024-01-31T20:00'], ['2024-01-31T09:00:00', '2024-01-31T20:00:00']],
    ['instant', ['0001-01-01T00:00Z', '9999-12-31T00:00Z'], ['0000', '9000']],
  ])('%s bins for %j start with the calendar', async (type, values, starts) => {
    expect(filled(await profile({ [`when:${type}`]: values }))).toEqual(
      starts.map((start) => [`from ${start}`, 1]),
    );
  });

  test('text lists its commonest values, but not one of many that occurs once', async () => {
    expect((await profile({ count: ['b', 'a', 'c', 'c'] })).values).toEqual([
      { label: 'c', count: 2 },
      { label: 'a', count: 1 },
      { label: 'b', count: 1 },
    ]);
    expect((await profile({ name: [...'abcdefghh'] })).values).toEqual([{ label: 'h', count: 2 }]);
  });

  test.each([
    { patient: [9990000018, 9990000026, 9990000019] },
    { patient: ['999 000 0018', 'unknown', null] },
    { 'NHS No.': ['9990000019'] },
    { secret: [1, 2] },
  ])('%j is masked', async (columns) => {
    const masked = await profile(columns, 'secret');
    expect(Object.keys(masked)).toEqual(['name', 'type', 'missing', 'distinct', 'isMasked']);
    expect(masked.isMasked).toBe(true);
  });

  test('a lone NHS number in another column is masked', async () => {
    const { values } = await profile({ ward: ['A', 'A', 'A', 'A', '9990000018'] });
    expect(values.map(({ label }) => label)).toEqual(['A', '***']);
  });

  test('columns with nothing to draw', async () => {
    expect(await profile({ a: [null] })).toMatchObject({ missing: 1, distinct: 0 });
    expect(await profile({ a: [[1], [1], [2]] })).toMatchObject({ type: 'list', distinct: 2 });
    expect((await profile({ a: [2n ** 60n, 2n ** 60n + 1n] })).range).toEqual([
      '1152921504606846976',
      '1152921504606846977',
    ]);
  });
});

test('any two numbers get a few ascending bins that hold them', () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(finite, finite, (a, b) => {
      const [least, most] = [Math.min(a, b), Math.max(a, b)];
      const starts = numberBins(least, most, 'float').map(({ start }) => start);
      expect(starts.length).toBeLessThan(20);
      expect(starts[0]).toBeLessThanOrEqual(least);
      expect(starts.at(-1)).toBeLessThanOrEqual(most);
      expect(starts).toEqual(
        [...new Set(starts)].sort((x, y) => x - y).map((start, index) => start || starts[index]),
      );
    }),
    { numRuns: 500 },
  );
});
