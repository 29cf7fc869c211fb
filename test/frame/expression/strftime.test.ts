import { expect, test } from 'vitest';
import { timeFormatter, timeParser } from '../../../src/frame/expression/strftime.js';

const micros = (iso: string) => Date.parse(iso) * 1000;

test.each([
  ['%d/%m/%Y', '1/2/2024', 'date', '2024-02-01T00:00Z'],
  ['%d-%b-%y', '31-JAN-69', 'date', '1969-01-31T00:00Z'],
  ['%Y%j', '2024366', 'date', '2024-12-31T00:00Z'],
  ['%B %d (%Y) %I:%M %p', 'May 1 (2024) 12:30 am', 'datetime', '2024-05-01T00:30Z'],
  ['%F %T.%f%z', '2024-06-01 00:30:00.25+01:00', 'instant', '2024-05-31T23:30:00.250Z'],
])('%s reads %s', (pattern, text, type, iso) => {
  expect(timeParser(pattern)(text)).toEqual({ type, micros: micros(iso) });
});

test.each([
  ['%d/%m/%Y', '31/02/2024'],
  ['%d.%m.%Y', '01x02x2024'],
  ['%d/%m/%Y', '01/02/2024 10:00'],
  ['%Y%j', '2023366'],
  ['%S.%f', '01.1234567'],
])('%s does not read %s', (pattern, text) => {
  expect(timeParser(pattern)(text)).toBeNull();
});

test('a pattern writes each part', () => {
  const time = micros('2024-02-04T15:05:09Z') + 42;
  expect(timeFormatter('%a %-d %B %y, %I:%M:%S.%f %p %j 100%%%z')(time)).toBe(
    'Sun 4 February 24, 03:05:09.000042 PM 035 100%+0000',
  );
  expect(timeFormatter('%R%z', null)(time)).toBe('15:05');
});

test('patterns that cannot work are refused', () => {
  expect(() => timeFormatter('%Y-%Q')).toThrow(/not supported: "%Q"/);
  expect(() => timeParser('%I:%M')).toThrow(/both %I and %p/);
});
