import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  calendarDateOf,
  dayOf,
  daysOf,
  formatDate,
  formatDatetime,
  parseIsoTime,
  timeOfDay,
} from '../../../src/frame/expression/time.js';

const DAY = 86_400_000;

test('the calendar agrees with Date in UTC from the year 1 to 9999', () => {
  fc.assert(
    fc.property(fc.integer({ min: -719_162, max: 2_932_896 }), (days) => {
      const date = new Date(days * DAY);
      const parts = { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
      expect(calendarDateOf(days)).toEqual(parts);
      expect(daysOf(parts.year, parts.month, parts.day)).toBe(days);
      expect(formatDate(days)).toBe(date.toISOString().slice(0, 10));
    }),
    { numRuns: 2000 },
  );
});

test('every day around the leap days of a 400-year cycle has its date', () => {
  for (let year = 2000; year <= 2400; year++) {
    for (const day of [0, 1]) {
      const date = new Date(Date.UTC(year, 2, day));
      expect(formatDate(date.getTime() / DAY)).toBe(date.toISOString().slice(0, 10));
    }
  }
});

test.each([
  '2024-01-31T09:30:00.000001',
  '1969-12-31T23:59:59.999999',
  '9999-12-31T23:59:59.997',
  '0001-01-01T00:00:00.000001',
])('%s keeps its microseconds', (text) => {
  const { micros } = parseIsoTime(text);
  expect(formatDatetime(micros)).toBe(text);
  expect(formatDate(dayOf(micros))).toBe(text.slice(0, 10));
  expect(timeOfDay(micros)).toBeGreaterThan(0);
});

test('an offset keeps its instant', () => {
  const { type, micros } = parseIsoTime('2024-06-01 00:30:00+01:00');
  expect([type, formatDatetime(micros)]).toEqual(['instant', '2024-05-31T23:30:00']);
});

test.each([
  '2024-02-30',
  '2023-02-29',
  '1900-02-29',
  '2024-13-01',
  '2024-01-01T24:00',
  '2024-01-01T00:00:00.0000001',
])('%s is refused rather than changed', (text) => expect(parseIsoTime(text)).toBeNull());
