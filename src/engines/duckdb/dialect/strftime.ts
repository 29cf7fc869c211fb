// Python's strptime and strftime, in DuckDB's SQL.
import { timeFormatter, timeGrammar } from '../../../frame/expression/strftime.js';
import { MONTH_NAMES } from '../../../frame/expression/strftime-codes.js';
import { MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import { constantAt } from '../../memory/scalar.js';
import { type CallSite, NotSql } from '../../sql/dialect.js';
import { text } from './literals.js';
import { translatePattern } from './re2-patterns.js';
import { dateFrom } from './time.js';

/** DuckDB's strptime takes more than Python's, so the parts are found with our own pattern. */
function parseTime(site: CallSite, value: string): string {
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

const EQUIVALENTS: Readonly<Record<string, string>> = {
  '%F': '%Y-%m-%d',
  '%T': '%H:%M:%S',
  '%R': '%H:%M',
  '%h': '%b',
  '%z': '+0000',
  '%:z': '+00:00',
  '%Z': 'UTC',
};

function formatTime({ args }: CallSite, value: string): string {
  const given = String(constantAt(args, 1));
  timeFormatter(given);
  if (given === '') throw new NotSql('DuckDB takes no empty date format');
  if (args.length > 2) throw new NotSql('it writes the offset of a zone');
  const pattern = given.replace(/%[-:]?./gs, (code) => {
    const translated = /^%(?:[YymbBdjaAwuHIpMSf%]|-[mdjHIMS])$/.test(code) ? code : EQUIVALENTS[code];
    if (translated === undefined) throw new NotSql(`DuckDB's date formats lack "${code}"`);
    return translated;
  });
  return `strftime(${value}, ${text(pattern)})`;
}

export const strftimeFunctions = { parse_time: parseTime, format_time: formatTime };
