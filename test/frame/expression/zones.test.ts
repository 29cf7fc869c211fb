import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseExpression } from '../../../src/frame/expression/syntax/parse.js';
import { call, cast, column } from '../../../src/frame/expression/tree.js';
import { zoneOf } from '../../../src/frame/expression/types.js';
import { hearingWarnings } from '../../../src/frame/expression/warnings.js';
import { findZone, instantIn, zoneNamed } from '../../../src/frame/expression/zones.js';
import { inMemory } from '../../support/duckdb.js';
import { columnsIn, onEachEngine } from '../../support/tables.js';

const LONDON = 'Europe/London';
const inZone = (frame, name, zone) => frame.derive([[name, cast(column(name), instantIn(zone))]]);
const deriving = (frame, source) => frame.select([['x', parseExpression(source)]]);
const valuesOf = async (frame, source) => (await columnsIn(deriving(frame, source))).x;

describe('the name of a zone', () => {
  test.each([
    ['europe/london', LONDON],
    ['Asia/Kolkata', 'Asia/Kolkata'],
    ['utc', 'UTC'],
    ['UTC+05:30', '+05:30'],
    ['-0300', '-03:00'],
    ['+00:00', 'UTC'],
    ['BST', undefined],
    ['', undefined],
  ])('%j is %s', (spelling, zone) => expect(findZone(spelling)).toBe(zone));

  test('a typo gets the nearest', () => {
    expect(() => zoneNamed('Europe/Londn')).toThrow(
      expect.objectContaining({ problems: [expect.objectContaining({ hint: `did you mean "${LONDON}"?` })] }),
    );
  });
});

onEachEngine('zoned times', (frameOf) => {
  const births = () =>
    inZone(
      frameOf({
        'at:instant': ['1980-06-30T23:00:00Z', '1980-12-31T23:00:00Z', null],
        'other:instant': ['2024-07-01T02:00:00Z', null, '2024-07-01T23:30:00Z'],
        'day:date': ['1980-07-01', '1980-12-31', '2024-07-01'],
        text: ['1980-07-01 00:00', '1981-01-01T00:00+01:00', null],
      }),
      'at',
      LONDON,
    );

  test.each([
    ['op.date(d.at)', [1, 31, null]],
    ['op.utcdate(d.at)', [30, 31, null]],
    ['op.hours(d.at)', [0, 23, null]],
    ['op.dayofyear(d.at) - op.utcdayofyear(d.at)', [1, 0, null]],
    ['op.format_date(d.at)', ['1980-07-01T00:00', '1980-12-31T23:00', null]],
    ['op.format_utcdate(d.at)', ['1980-06-30T23:00Z', '1980-12-31T23:00Z', null]],
    ['op.timestamp(d.at)', [Date.UTC(1980, 5, 30, 23), Date.UTC(1980, 11, 31, 23), null]],
    ['d.at == "1980-07-01"', [true, false, null]],
    ['d.at == "1980-06-30T23:00Z"', [true, false, null]],
    ['d.at == d.day', [true, false, null]],
    ['(d.at - d.day) / 3600000', [0, 23, null]],
    ['d.at - "1980-07-01 00:00" == 0', [true, false, null]],
    ['d.at == op.datetime(1980, 6, 1)', [true, false, null]],
    ['d.at == op.utcdatetime(1980, 5, 30, 23)', [true, false, null]],
    ['d.at == op.parse_date(op.timestamp(d.at))', [true, true, null]],
    ['d.at == op.parse_date("1980-06-30T23:00Z")', [true, false, null]],
    ['d.at == op.parse_date(d.text)', [true, true, null]],
    ['op.date(d.at ?? d.other)', [1, 31, 2]],
    ['op.hours(d.at ?? d.day)', [0, 23, 0]],
    ['op.date(d.day < "1980-08-01" ? d.at : null)', [1, null, null]],
    ['op.date(op.min(d.at))', [1, 1, 1]],
    ['op.date(op.lag(d.at))', [null, 1, 31]],
    ['op.date([d.at][0])', [1, 31, null]],
    ['op.utcdate([d.at][0])', [30, 31, null]],
    ['op.date(op.array_agg(d.at)[0])', [1, 1, 1]],
  ])('%s', async (source, values) => {
    expect(await valuesOf(births(), `d => ${source}`)).toEqual(values);
  });

  test('a pattern writes the offset and the name of the zone', async () => {
    const text = births().select([['x', call('format_time', column('at'), '%H:%M%:z %Z')]]);
    expect((await columnsIn(text)).x).toEqual(['00:00+01:00 BST', '23:00+00:00 GMT', null]);
  });

  test('a time in quotes that the clocks skip is a mistake', () => {
    expect(() => deriving(births(), 'd => d.at < "2024-03-31 01:30"')).toThrow('the clocks change');
  });

  test('a computed one is an error, and not a missing value', async () => {
    await expect(valuesOf(births(), 'd => d.at < op.datetime(2024, 9, 27, 1, 30)')).rejects.toThrow(
      'the clocks change',
    );
  });

  test('a date is the start of its day, even where the clocks skip midnight', async () => {
    const frame = frameOf({ 'at:instant': ['2018-11-04T03:00:00Z'], 'day:date': ['2018-11-04'] });
    const source = 'd => d.at == d.day && d.at == "2018-11-04"';
    expect(await valuesOf(inZone(frame, 'at', 'America/Sao_Paulo'), source)).toEqual([true]);
  });

  test('two zones leave none, and a day taken from that warns', async () => {
    const [london, tokyo] = [births(), inZone(births(), 'at', 'Asia/Tokyo')];
    expect(zoneOf(london.concat([london]).field('at'))).toBe(LONDON);
    const mixed = london.concat([tokyo, london]);
    const warningsOf = (frame, source) => {
      const hints = new Set();
      hearingWarnings(
        ({ hint }) => hints.add(hint),
        () => deriving(frame, source),
      );
      return [...hints];
    };
    expect(warningsOf(mixed, 'd => op.date(d.at)')).toEqual([expect.stringContaining('"timezone"')]);
    expect(warningsOf(mixed, 'd => op.utcdate(d.at) + op.minutes(d.at) + op.timestamp(d.at)')).toEqual([]);
    expect(warningsOf(london, 'd => op.date(d.at)')).toEqual([]);
  });

  test.each([LONDON, 'America/St_Johns', 'Australia/Lord_Howe', 'Pacific/Apia'])(
    'the clocks of %s are those of Intl, from 1700 to 9000',
    async (timeZone) => {
      const within = (from, to) => fc.integer({ min: Date.UTC(from) / 1000, max: Date.UTC(to) / 1000 });
      const times = fc
        .sample(fc.noBias(fc.oneof(within(1700, 1970), within(1970, 2040), within(2040, 9000))), 300)
        .map((second) => new Date(second * 1000));
      const frame = inZone(
        frameOf({ 'at:instant': times.map((time) => time.toISOString()) }),
        'at',
        timeZone,
      );
      const local = call('to_local', column('at'), timeZone);
      const back = call('from_local', local, timeZone, 'missing');
      const both = frame.select([
        ['local', local],
        ['returns', call('coalesce', call('equal', back, column('at')), true)],
      ]);
      expect(await inMemory(() => both.collect())).toEqual([]);
      const format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
      expect(await columnsIn(both)).toEqual({
        local: times.map((time) => format.format(time).replace(' ', 'T')),
        returns: times.map(() => true),
      });
    },
  );
});
