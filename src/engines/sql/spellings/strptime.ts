// Python's strptime. A database's own takes more, so the parts are found with our pattern.
import { type Code, MONTH_NAMES, type Part } from '../../../frame/expression/strftime-codes.js';
import { MICROS_PER_SECOND } from '../../../frame/expression/time.js';
import type { CallSite } from '../dialect.js';
import { dateFrom } from './dates.js';

interface Found {
  /** The text that was found for a code, by its index. */
  textOf(code: number): string;
  /** Of text such as "Z", "+01" or "-0130". */
  offsetMinutes(text: string): string;
  /** From 1. */
  positionIn(list: string, text: string): string;
}

const MONTHS = MONTH_NAMES.map((name) => `'${name.slice(0, 3).toLowerCase()}'`).join(', ');

const number = (text: string): string => `TRY_CAST(${text} AS BIGINT)`;

/** The date, which is missing if there is none such, and the microseconds from its start in UTC. */
export function timeParts(
  site: CallSite,
  codes: readonly Code[],
  found: Found,
): { date: string; micros: string } {
  function read(part: Part, convert = number): string | undefined {
    const index = codes.map((code) => code.part).lastIndexOf(part);
    return index < 0 ? undefined : convert(found.textOf(index));
  }
  const year = site.named(
    read(
      'year',
      (text) =>
        `${number(text)} + CASE WHEN length(${text}) > 2 THEN 0 WHEN ${text} < '69' THEN 2000 ELSE 1900 END`,
    ) ?? '1900',
  );
  const month = read(
    'month',
    (text) => `coalesce(${number(text)}, ${found.positionIn(MONTHS, `lower(left(${text}, 3))`)})`,
  );
  const afternoon = read('afternoon', (text) => `(upper(${text}) = 'PM')::BIGINT`) ?? 0;
  const hour = read('hour') ?? `(${read('hourOfTwelve') ?? 0} % 12 + ${afternoon} * 12)`;
  const minutes = `${hour} * 60 + ${read('minute') ?? 0} - ${read('offset', found.offsetMinutes) ?? 0}`;
  const fraction = read('fraction', (text) => number(`rpad(${text}, 6, '0')`)) ?? 0;
  const dayOfYear = read('dayOfYear');
  const ordinal = `(make_date(${year}, 1, 1) + (${dayOfYear} - 1)::INTEGER)`;
  return {
    date: dayOfYear
      ? `CASE WHEN year(${ordinal}) = ${year} THEN ${ordinal} END`
      : dateFrom(site, [year, month ?? '1', read('day') ?? '1'], 0),
    micros: `((${minutes}) * 60 + ${read('second') ?? 0})::BIGINT * ${MICROS_PER_SECOND} + ${fraction}`,
  };
}
