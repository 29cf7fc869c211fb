import { timeFormatter, timeGrammar } from '../../../frame/expression/strftime.js';
import { MONTH_NAMES } from '../../../frame/expression/strftime-codes.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import { constantAt } from '../../memory/scalar.js';
import { outsideCalendar } from '../../memory/time-scalars.js';
import { NotSql, type Site, type Spelling } from '../../sql/dialect.js';
import { text, typeName } from './literals.js';
import { plain } from './numbers.js';
import { translatePattern } from './re2-patterns.js';

const DAYS_IN_CALENDAR = 10_000 * 366;

/** An `amount` past `limit` leaves the calendar from anywhere, and might overflow on the way. */
function shifting(limit: number, shift: (time: string, amount: string, isDate: boolean) => string): Spelling {
  return ({ args, named, raise }, ...given) => {
    const [time = '', amount = ''] = given.map(named);
    const type = args[0]?.type ?? 'date';
    const isNear = `${amount} BETWEEN -${limit} AND ${limit}`;
    const shifted = `CAST(${shift(time, amount, type === 'date')} AS ${typeName(type)})`;
    const result = named(`CASE WHEN ${isNear} THEN ${shifted} END`);
    const isInside = `${result} >= '0001-01-01' AND ${result} < '10000-01-01'`;
    return `CASE WHEN ${isInside} THEN ${result} WHEN ${time} IS NOT NULL AND ${amount} IS NOT NULL THEN ${raise(outsideCalendar())} END`;
  };
}

function dateFrom({ named }: Site, parts: readonly string[], firstYear: number): string {
  const [year, month, day] = parts.map(named);
  const isPlausible = `${year} BETWEEN ${firstYear} AND 9999 AND ${month} BETWEEN 1 AND 12 AND ${day} >= 1`;
  const exists = `${day} <= 28 OR ${day} <= day(last_day(make_date(${year}, ${month}, 1)))`;
  return `CASE WHEN ${isPlausible} THEN CASE WHEN ${exists} THEN make_date(${year}, ${month}, ${day}) END END`;
}

/** DuckDB's strptime takes more than Python's, so the parts are found with our own pattern. */
function parseTime(site: Site, value: string): string {
  const { source, codes } = timeGrammar(String(constantAt(site.args, 1)));
  const parts = codes.map(({ part }) => part);
  const names = parts.map((_, index) => `'part${index}'`);
  const match = site.named(
    `regexp_extract(${value}, ${text(translatePattern(source, 'i').pattern)}, [${names.join(', ')}])`,
  );
  const read = (
    part: (typeof parts)[number],
    otherwise: string,
    convert = (found: string) => `TRY_CAST(${found} AS BIGINT)`,
  ): string => (parts.includes(part) ? convert(`${match}.part${parts.lastIndexOf(part)}`) : otherwise);

  const year = site.named(
    read(
      'year',
      '1900',
      (found) =>
        `TRY_CAST(${found} AS BIGINT) + CASE WHEN length(${found}) > 2 THEN 0 WHEN ${found} < '69' THEN 2000 ELSE 1900 END`,
    ),
  );
  const months = MONTH_NAMES.map((name) => text(name.slice(0, 3).toLowerCase())).join(', ');
  const month = read(
    'month',
    '1',
    (found) => `coalesce(TRY_CAST(${found} AS BIGINT), list_position([${months}], lower(${found}[:3])))`,
  );
  const ordinal = `(make_date(${year}, 1, 1) + (${read('dayOfYear', '1')} - 1)::INTEGER)`;
  const date = parts.includes('dayOfYear')
    ? `CASE WHEN year(${ordinal}) = ${year} THEN ${ordinal} END`
    : dateFrom(site, [year, month, read('day', '1')], 0);
  const afternoon = read('afternoon', '0', (found) => `(upper(${found}) = 'PM')::BIGINT`);
  const hour = read('hour', `(${read('hourOfTwelve', '0')} % 12 + ${afternoon} * 12)`);
  const offset = read('offset', '0', (found) => `offset_minutes(${found})`);
  const fraction = read('fraction', '0', (found) => `TRY_CAST(rpad(${found}, 6, '0') AS BIGINT)`);
  const seconds = `(${hour} * 60 + ${read('minute', '0')} - ${offset}) * 60 + ${read('second', '0')}`;
  return `CASE WHEN ${match}.part0 <> '' THEN ${date} + to_microseconds((${seconds})::BIGINT * ${MICROS_PER_SECOND} + ${fraction}) END`;
}

const SPELT_OUT: Readonly<Record<string, string>> = {
  '%F': '%Y-%m-%d',
  '%T': '%H:%M:%S',
  '%R': '%H:%M',
  '%h': '%b',
  '%z': '+0000',
  '%:z': '+00:00',
  '%Z': 'UTC',
};

function formatTime({ args }: Site, value: string): string {
  const given = String(constantAt(args, 1));
  timeFormatter(given);
  const pattern = given.replace(/%[-:]?./gs, (code) => {
    const spelt = /^%(?:[YymbBdjaAwuHIpMSf%]|-[mdjHIMS])$/.test(code) ? code : SPELT_OUT[code];
    if (spelt === undefined) throw new NotSql(`DuckDB's date formats lack "${code}"`);
    return spelt;
  });
  return `strftime(${value}, ${text(pattern)})`;
}

export const timeSpellings = {
  year: plain('year'),
  month: plain('month'),
  day: plain('day'),
  time_of_day: (_, time) =>
    `((epoch_us(${time}) % ${MICROS_PER_DAY} + ${MICROS_PER_DAY}) % ${MICROS_PER_DAY})`,
  epoch_micros: plain('epoch_us'),
  epoch_days: (_, time) => `(CAST(${time} AS DATE) - '1970-01-01'::DATE)`,
  date_of: (_, time) => `CAST(${time} AS DATE)`,
  make_date: (site, ...parts) => dateFrom(site, parts, 1),
  add_months: shifting(10_000 * 12, (time, months) => `${time} + to_months(${months}::INTEGER)`),
  add_days: shifting(
    DAYS_IN_CALENDAR,
    (time, days, isDate) => `${time} + ${isDate ? '' : 'to_days'}(${days}::INTEGER)`,
  ),
  add_micros: shifting(
    DAYS_IN_CALENDAR * MICROS_PER_DAY,
    (time, micros) => `${time} + to_microseconds(${micros})`,
  ),
  parse_time: parseTime,
  format_time: formatTime,
} satisfies Record<string, Spelling>;
