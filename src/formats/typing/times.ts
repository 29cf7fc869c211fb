// How dates and times are written in text.

import { timeParser } from '../../frame/expression/strftime.js';
import { MONTH_NAMES } from '../../frame/expression/strftime-codes.js';
import { type ParsedTime, parseIsoTime } from '../../frame/expression/time.js';

export interface TimeStyle {
  /** `iso`, or a strftime pattern. */
  readonly format: string;
  /** One of our own layouts: the pattern is that of the date, and a time of day may follow. */
  readonly layout?: Layout;
}

interface Layout {
  /** Matches the date, in three groups. Valid in JavaScript and in RE2. */
  readonly pattern: string;
  /** Which group is which. `y` is a year of two digits, which is recognised only to say that it is ambiguous. */
  readonly order: 'Ymd' | 'dmY' | 'mdY' | 'dmy' | 'mdy';
}

/** `isTruncated` is set for a time finer than a microsecond, whose further decimals are dropped. */
export type TimeReader = (text: string) => (ParsedTime & { readonly isTruncated?: true }) | null;

const ISO: TimeStyle = { format: 'iso' };
const NUMBER = '(\\d\\d?)';
const ORDINAL = '(\\d\\d?)(?:st|nd|rd|th)?';
const MONTH = '([A-Za-z]{3,9})\\.?';
const WEEKDAY = '(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?';
const YEARS = { Y: '(\\d{4})', y: '(\\d\\d)' };
const CLOCK =
  /^(?:,? +|[T:])(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?)\s?([AP]M)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;

function layouts(dayfirst: boolean | undefined): TimeStyle[] {
  const style = (format: string, order: Layout['order'], pattern: string) => ({
    format,
    layout: { pattern, order },
  });
  const separators = ['/', '-', '.'];
  const yearFirst = separators.map((separator) =>
    style(['%Y', '%m', '%d'].join(separator), 'Ymd', [YEARS.Y, NUMBER, NUMBER].join(`[${separator}]`)),
  );
  const yearLast = (['Y', 'y'] as const).flatMap((year) => [
    ...separators.flatMap((separator) => {
      const pattern = [NUMBER, NUMBER, YEARS[year]].join(separator === '.' ? '[.] ?' : separator);
      return [
        ...(dayfirst === false
          ? []
          : [style(['%d', '%m', `%${year}`].join(separator), `dm${year}`, pattern)]),
        ...(dayfirst === true ? [] : [style(['%m', '%d', `%${year}`].join(separator), `md${year}`, pattern)]),
      ];
    }),
    ...['-', ' ', '/', ...(year === 'Y' ? [''] : [])].map((separator) =>
      style(
        ['%d', '%b', `%${year}`].join(separator),
        `dm${year}`,
        WEEKDAY + [ORDINAL, MONTH, YEARS[year]].join(separator),
      ),
    ),
  ]);
  return [
    ...yearFirst,
    ...yearLast,
    style('%b %d, %Y', 'mdY', `${WEEKDAY}${MONTH} +${ORDINAL},? ${YEARS.Y}`),
  ];
}

const layoutsByOrder = new Map<boolean | undefined, TimeStyle[]>();

/** The styles to try, in order. `isWanted` adds those that could as well be numbers or codes. */
export function timeStyles(
  { dateFormat, dayfirst }: { readonly dateFormat?: string; readonly dayfirst?: boolean },
  isWanted: boolean,
): TimeStyle[] {
  if (dateFormat === 'ISO8601') return [ISO];
  const own = dateFormat === undefined ? [] : [{ format: dateFormat }];
  if (own.length > 0 && isWanted) return [...own, ISO];
  const known = layoutsByOrder.get(dayfirst) ?? layouts(dayfirst);
  layoutsByOrder.set(dayfirst, known);
  const compact = isWanted ? ['%Y', '%Y-%m'].map((format) => ({ format })) : [];
  const digits: TimeStyle = {
    format: '%Y%m%d',
    layout: { pattern: '(\\d{4})(\\d\\d)(\\d\\d)', order: 'Ymd' },
  };
  return [...own, ISO, ...known, ...(isWanted ? [digits] : []), ...compact];
}

export function hasShortYear({ layout }: TimeStyle): boolean {
  return layout?.order.endsWith('y') ?? false;
}

const BEYOND_MICROSECONDS = /([.,:]\d{6})\d+/;

function truncating(read: TimeReader): TimeReader {
  return (text) => {
    const exact = read(text);
    if (exact || !BEYOND_MICROSECONDS.test(text)) return exact;
    const time = read(text.replace(BEYOND_MICROSECONDS, '$1'));
    return time && { ...time, isTruncated: true };
  };
}

const isoReader = truncating(parseIsoTime);
const readers = new Map<string, TimeReader>();

/** Reads trimmed text. */
export function timeReader({ format, layout }: TimeStyle): TimeReader {
  if (format === 'iso') return isoReader;
  const key = `${layout?.order}${format}`;
  const reader = readers.get(key) ?? truncating(layout ? layoutReader(layout) : timeParser(format));
  readers.set(key, reader);
  return reader;
}

function layoutReader({ pattern, order }: Layout): TimeReader {
  const expression = new RegExp(`^${pattern}`);
  const [yearAt = 0, monthAt = 0, dayAt = 0] = [/y/i, /m/, /d/].map((part) => order.search(part) + 1);
  return (text) => {
    const match = expression.exec(text);
    const clock = match ? isoClock(text.slice(match[0].length)) : undefined;
    if (!match || clock === undefined) return null;
    const month = monthNumber(match[monthAt] ?? '');
    return parseIsoTime(
      `${match[yearAt]?.padStart(4, '20')}-${twoDigits(month)}-${twoDigits(match[dayAt])}${clock}`,
    );
  };
}

const twoDigits = (value: unknown) => String(value).padStart(2, '0');

function monthNumber(text: string): number {
  if (text.length < 3) return Number(text);
  const name = text.toLowerCase().replace(/^sept$/, 'sep');
  return (
    1 +
    MONTH_NAMES.findIndex((month) => (name.length === 3 ? month.slice(0, 3) : month).toLowerCase() === name)
  );
}

function isoClock(text: string): string | undefined {
  if (text === '') return '';
  const [, hour, rest = '', half, zone = ''] = CLOCK.exec(text) ?? [];
  if (hour === undefined || (half && Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  return `T${twoDigits(hours)}${rest.replace(',', '.')}${zone.toUpperCase().replace('GMT', 'Z')}`;
}

/** A strftime pattern that reads `example` in this style, for hints and for converting values one by one. */
export function patternFor({ format, layout }: TimeStyle, example: string): string | undefined {
  if (!layout) return format === 'iso' ? undefined : format;
  const dates = [format, format.replace('%b', '%B')];
  const clocks = ['', ' %H:%M', ' %H:%M:%S', ' %H:%M:%S.%f', ' %I:%M %p', ' %I:%M:%S %p'];
  const patterns = dates.flatMap((date) => clocks.map((clock) => date + clock));
  return patterns.find((pattern) => timeReader({ format: pattern })(example)) ?? format;
}
