// Python's strptime and strftime. Spark's own patterns go by the session's zone, and read other text.
import { type CallSite, NotSql } from '../../sql/dialect.js';

/** Spark's own has a sign past 9999. */
export function yearText(time: string): string {
  return `CASE WHEN year(${time}) > 999 THEN year(${time})::STRING ELSE lpad(year(${time}), 4, '0') END`;
}

function notYet(_: CallSite): string {
  throw new NotSql('it has a date format');
}

export const strftimeFunctions = { parse_time: notYet, format_time: notYet };
