import { expect, test } from 'vitest';
import { parseExpression } from '../../../src/frame/expression/syntax/parse.js';
import { call, cast, column } from '../../../src/frame/expression/tree.js';
import { samples } from '../../engines/duckdb/samples.js';
import { tableFrom, timesInYears } from '../../support/tables.js';
import { reasonForNode, sparkAgreement } from './agreement.js';

const { expectSameValues, expectSameError } = await sparkAgreement();

const x = column('x');
const FORMATS = [
  '%d/%m/%Y',
  '%d-%b-%y',
  '%e %B %Y %I:%M %p',
  '%Y%m%d %H%M%S.%f%z',
  '%Y %j',
  '%a %F %T %Z',
  '%-d.%-m.%-Y %R%:z',
  "%A %u %w %% ' \\ ${x} é;%-j %-f",
  '%H:%M',
];

test('years before 1 and after 9999 are written as on the default engine', () =>
  expectSameValues(timesInYears([-1, -44, -2001, 0, 12_345]), [
    call('format_time', x, '%Y %y %-Y'),
    parseExpression('op.format_date(d.x)'),
  ]));

test('dates are written and read by every code', () => {
  const times = [
    ...samples.datetime,
    ...samples.date,
    '2024-03-10T02:30:00',
    '1582-10-10T12:00:00',
    '9999-12-31T23:30-05:00',
    null,
  ];
  const odd = [
    ...[
      '31/02/2024',
      '1/2/2024',
      '1/2/2024\n',
      '1/2/24',
      '01-JAN-68',
      '1-may-69',
      '1-ſep-69',
      ' 1\u00a0March 2024 12:05 am',
    ],
    ...['2023 366', '2024 366', '2024 0', '20240131 093000.5-01:30', '20240131 093000.123456000z', '', '9:5'],
  ];
  const table = tableFrom({ 'x:datetime': times });
  return Promise.all([
    expectSameValues(
      table,
      FORMATS.flatMap((format) => {
        const written = call('format_time', x, format);
        return [written, call('parse_time', written, format)];
      }),
    ),
    expectSameValues(
      tableFrom({ x: odd }),
      FORMATS.map((format) => call('parse_time', x, format)),
    ),
  ]);
});

/** Each half hour of the days on which some clocks change. */
const days = [
  '2024-03-31',
  '2024-10-27',
  '2024-04-06',
  '2024-10-05',
  '1847-12-01',
  '1941-05-04',
  '2525-03-25',
];
const halfHours = days.flatMap((day) =>
  Array.from({ length: 48 }, (_, n) => new Date(Date.parse(day) + n * 1_800_000).toISOString().slice(0, -1)),
);
const table = tableFrom({ 'x:datetime': [...halfHours, ...samples.datetime, '0001-01-01', null] });

test('zones go by our own table of offsets', () =>
  expectSameValues(table, [
    ...['Europe/London', 'Australia/Lord_Howe', '-03:30'].flatMap((zone) => [
      call('to_local', cast(x, 'instant'), zone),
      call('format_time', x, '%F %T %z %:z', zone),
      ...['first', 'missing', 'error'].map((atChange) => call('from_local', x, zone, atChange)),
    ]),
    call('format_time', x, '%H %Z', '+05:30'),
  ]));

test('a time that the clocks skip fails as on the default engine', () =>
  expectSameError(table, call('from_local', x, 'Europe/London', 'error')));

test("a zone's abbreviation is left to Node", async () => {
  expect(await reasonForNode(table, call('format_time', x, '%Z', 'Europe/London'))).toContain('"%Z"');
});
