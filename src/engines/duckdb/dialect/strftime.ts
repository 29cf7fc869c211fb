// Python's strptime and strftime, in DuckDB's SQL.
import { timeFormatter, timeGrammar } from '../../../frame/expression/strftime.js';
import { constantAt } from '../../memory/scalar.js';
import { type CallSite, NotSql } from '../../sql/dialect.js';
import { timeParts } from '../../sql/spellings/strptime.js';
import { text } from './literals.js';
import { translatePattern } from './re2-patterns.js';

function parseTime(site: CallSite, value: string): string {
  const { source, codes } = timeGrammar(String(constantAt(site.args, 1)));
  const names = codes.map((_, index) => `'part${index}'`);
  const match = site.named(
    `regexp_extract(${value}, ${text(translatePattern(source, 'i').pattern)}, [${names.join(', ')}])`,
  );
  const { date, micros } = timeParts(site, codes, {
    textOf: (code) => `${match}.part${code}`,
    offsetMinutes: (found) => `offset_minutes(${found})`,
    positionIn: (list, found) => `list_position([${list}], ${found})`,
  });
  return `CASE WHEN ${match}.part0 <> '' THEN ${date} + to_microseconds(${micros}) END`;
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
