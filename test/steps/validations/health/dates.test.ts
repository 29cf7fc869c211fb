import { expect, onTestFinished, test, vi } from 'vitest';
import { onEachEngine } from '../../../support/tables.js';
import { failingRows, validate } from '../../../support/validations.js';

onEachEngine('checks of dates', (frameOf) => {
  const failing = (columns, step) => failingRows(frameOf(columns), { column: 'a', ...step });

  test('not_in_future takes all of the day that as_of names', async () => {
    const step = { id: 'not_in_future', as_of: '2024-06-30' };
    expect(await failing({ 'a:date': ['2024-06-30', '2024-07-01', null] }, step)).toEqual([2]);
    const times = { 'a:datetime': ['2024-06-30T12:00', '2024-06-30T23:59:59.999999', '2024-07-01T00:00'] };
    expect(await failing(times, step)).toEqual([3]);
    expect(await failing(times, { ...step, as_of: '2024-06-30T12:00' })).toEqual([2, 3]);
  });

  test.each([
    ['2024-06-30T23:30Z', '2024-07-01T00:30'],
    ['2024-12-31T23:30Z', '2024-12-31T23:30'],
  ])('with no as_of, at %s it is %s in the UK', async (instant, clock) => {
    const now = vi.spyOn(Date, 'now').mockReturnValue(Date.parse(instant));
    onTestFinished(() => now.mockRestore());
    const step = { id: 'not_in_future' };
    expect(await failing({ 'a:datetime': [clock, `${clock}:01`] }, step)).toEqual([2]);
    expect(await failing({ 'a:instant': [instant, instant.replace('Z', ':01Z')] }, step)).toEqual([2]);
  });

  test('date_before', async () => {
    const columns = {
      'a:date': ['2024-01-01', '2024-01-02', '2024-01-03', null],
      'b:date': ['2024-01-02', '2024-01-02', '2024-01-02', '2024-01-02'],
    };
    const step = { id: 'date_before', other_column: 'b' };
    expect(await failing(columns, step)).toEqual([2, 3]);
    expect(await failing(columns, { ...step, allow_equal: true })).toEqual([3]);
    const mixed = { 'a:datetime': ['2024-01-02T12:00'], 'b:date': ['2024-01-02'] };
    expect(await failing(mixed, { ...step, allow_equal: true })).toEqual([]);
  });

  test('max_delay', async () => {
    const columns = {
      'a:datetime': ['2024-01-01T23:00', '2024-01-01T23:00', '2024-01-01T23:00', '2024-01-09T00:00', null],
      'b:datetime': [
        '2024-01-02T00:29',
        '2024-01-02T00:30',
        '2024-01-02T00:30:00.000001',
        '2024-01-02T00:00',
        null,
      ],
    };
    const step = { id: 'max_delay', other_column: 'b', hours: 1, minutes: 30 };
    expect((await validate(frameOf(columns), { column: 'a', ...step })).results[0]).toMatchObject({
      dimension: 'timeliness',
      cases: [{ row: 3, reason: 'b must be at most 1 hour 30 minutes after a' }],
    });
    expect(await failing(columns, { ...step, include_max: false })).toEqual([2, 3]);
  });

  test('text is read by date_format, and what does not fit fails', async () => {
    const columns = { a: ['01/02/2024', '02/03/2024', '31/02/2024', null], b: Array(4).fill('15.02.24') };
    const step = { id: 'date_before', other_column: 'b', date_format: { a: '%d/%m/%Y', b: '%d.%m.%y' } };
    expect((await validate(frameOf(columns), { column: 'a', ...step })).results[0].cases).toMatchObject([
      { row: 2, reason: 'a must be before b' },
      { row: 3, reason: 'a is not a date of the form %d/%m/%Y' },
    ]);
    expect(await failing(columns, { ...step, skip_unreadable: true })).toEqual([2]);
  });

  test.each([['01/02/2024'], [20240201]])('%j is not taken for a date', async (value) => {
    const { results } = await validate(frameOf({ a: [value] }), { id: 'not_in_future', column: 'a' });
    expect(results).toMatchObject([{ status: 'failed', message: expect.stringContaining('expected dates') }]);
  });
});
