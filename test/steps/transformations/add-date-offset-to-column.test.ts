import { expect, test } from 'vitest';
import { onEachEngine } from '../../support/tables.js';
import { mistakeIn, valuesAfter } from './built-ins.js';

const step = { id: 'add_date_offset_to_column', column: 'a' };

onEachEngine('add_date_offset_to_column', (frameOf) => {
  test.each([
    ['date', '2024-01-31', { months: 1 }, '2024-02-29'],
    ['date', '2024-02-29', { years: 1, months: 1 }, '2025-03-29'],
    ['date', '2024-01-30', { months: 1, days: 1.5 }, '2024-03-01T12:00:00'],
    ['date', '2024-01-01', { weeks: -1, days: 2 }, '2023-12-27'],
    ['date', '2024-01-01', { hours: -25, minutes: 1, seconds: 0.5 }, '2023-12-30T23:01:00.500'],
    ['datetime', '2024-03-31T00:30:00.000001', { hours: 1 }, '2024-03-31T01:30:00.000001'],
    ['instant', '2024-03-31T00:30:00Z', { months: -1, hours: 1 }, '2024-02-29T01:30:00Z'],
  ])('the %s %s plus %j', async (type, time, offset, expected) => {
    expect(await valuesAfter({ ...step, ...offset }, frameOf({ [`a:${type}`]: [time, null] }))).toEqual({
      a: [expected, null],
    });
  });

  test('needs dates and an offset', async () => {
    const frame = frameOf({ a: ['01/02/2024'] });
    expect(await mistakeIn({ ...step, days: 1 }, frame)).toMatchObject({
      at: ['column'],
      hint: expect.stringContaining('dayfirst'),
    });
    expect((await mistakeIn(step, frame)).message).toBe('there is no offset to add');
    expect((await mistakeIn({ ...step, days: Infinity }, frame)).message).toContain('9999');
  });
});
