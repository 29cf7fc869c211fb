// Python's strptime and strftime. Spark's own patterns go by the session's zone, and read other text.
import { timeGrammar } from '../../../frame/expression/strftime.js';
import {
  type CodeInPattern,
  DAY_NAMES,
  MONTH_NAMES,
  piecesOf,
} from '../../../frame/expression/strftime-codes.js';
import { MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import { abbreviationAt, fixedOffsetOf } from '../../../frame/expression/zones.js';
import { constantAt } from '../../memory/scalar.js';
import { type CallSite, NotSql } from '../../sql/dialect.js';
import { wherePresent } from '../../sql/spellings/standard.js';
import { timeParts } from '../../sql/spellings/strptime.js';
import { offsetAt } from '../../sql/spellings/zones.js';
import { text } from './literals.js';
import { toJava } from './patterns/java-syntax.js';
import { offsetMinutes, plusMicros, timeOfDay } from './time.js';
import { zones } from './zones.js';

function parseTime(site: CallSite, sql: string): string {
  const format = String(constantAt(site.args, 1));
  const { source, codes } = timeGrammar(format);
  const { pattern } = toJava(new RegExp(source, 'i'), () => {
    throw new NotSql(`Spark cannot read the date format "${format}"`);
  });
  const value = site.named(sql);
  // One match gives all the parts. No code reads a semicolon.
  const parts = `regexp_replace(${value}, ${text(pattern)}, '${codes.map((_, code) => `$${code + 1}`).join(';')}')`;
  const found = site.named(`CASE WHEN ${value} RLIKE ${text(pattern)} THEN split(${parts}, ';') END`);
  const { date, micros } = timeParts(site, codes, {
    textOf: (code) => `get(${found}, ${code})`,
    offsetMinutes,
    positionIn: (list, name) => `array_position(array(${list}), ${name})`,
  });
  return wherePresent([found], plusMicros(`CAST(${date} AS TIMESTAMP_NTZ)`, micros));
}

const padded = (value: string, width: number, fill = '0'): string => `lpad(${value}, ${width}, '${fill}')`;

/** As `offsetText`. */
function offsetText(seconds: string, separator: string): string {
  const size = `abs(${seconds})`;
  const next = (value: string): string => `'${separator}' || ${padded(`${value} % 60`, 2)}`;
  const rest = `CASE WHEN ${size} % 60 > 0 THEN ${next(size)} ELSE '' END`;
  return `CASE WHEN ${seconds} < 0 THEN '-' ELSE '+' END || ${padded(`${size} div 3600`, 2)} || ${next(`${size} div 60`)} || ${rest}`;
}

/** `time` is local, and `offset` in seconds. */
function written({ letter, isPadded }: CodeInPattern, time: string, zone: string, offset: string): string {
  const digits = (value: string, width: number, fill?: string): string =>
    isPadded ? padded(value, width, fill) : `(${value})::STRING`;
  const name = (position: string, names: readonly string[], length?: number): string =>
    `elt(${position}, ${names.map((each) => text(each.slice(0, length))).join(', ')})`;
  const [year, month] = [`year(${time})`, `month(${time})`];
  const [weekday, hour] = [`dayofweek(${time})`, `hour(${time})`];
  const spellings: Record<string, string | undefined> = {
    // `lpad` would cut a longer year short, and put zeros before a sign.
    Y: `CASE WHEN ${year} NOT BETWEEN 0 AND 9999 THEN ${year}::STRING ELSE ${digits(year, 4)} END`,
    y: digits(`abs(${year}) % 100`, 2),
    m: digits(month, 2),
    b: name(month, MONTH_NAMES, 3),
    B: name(month, MONTH_NAMES),
    d: digits(`day(${time})`, 2),
    e: digits(`day(${time})`, 2, ' '),
    j: digits(`dayofyear(${time})`, 3),
    a: name(weekday, DAY_NAMES, 3),
    A: name(weekday, DAY_NAMES),
    w: digits(`${weekday} - 1`, 1),
    u: digits(`weekday(${time}) + 1`, 1),
    H: digits(hour, 2),
    I: digits(`(${hour} + 11) % 12 + 1`, 2),
    p: `CASE WHEN ${hour} < 12 THEN 'AM' ELSE 'PM' END`,
    M: digits(`minute(${time})`, 2),
    S: digits(`second(${time})`, 2),
    f: digits(`${timeOfDay(time)} % ${MICROS_PER_SECOND}`, 6),
    z: offsetText(offset, ''),
    ':z': offsetText(offset, ':'),
    Z: fixedOffsetOf(zone) === undefined ? undefined : text(abbreviationAt(0, zone)),
  };
  const spelling = spellings[letter];
  if (spelling === undefined) throw new NotSql(`only Node knows what "%${letter}" is in ${zone}`);
  return spelling;
}

function formatTime(site: CallSite, sql: string): string {
  const pieces = piecesOf(String(constantAt(site.args, 1)));
  const zone = String(constantAt(site.args, 2) ?? 'UTC');
  const instant = site.named(sql);
  const isUtc = fixedOffsetOf(zone) === 0;
  const offset = isUtc ? '0' : offsetAt(zones, site, zone, site.named(zones.secondOf(instant)));
  const time = isUtc ? instant : site.named(zones.plusSeconds(instant, offset));
  const texts = pieces.map((piece) =>
    typeof piece === 'string' ? text(piece) : written(piece, time, zone, offset),
  );
  return wherePresent([instant], `concat(${texts.join(', ')})`);
}

export const strftimeFunctions = { parse_time: parseTime, format_time: formatTime };
