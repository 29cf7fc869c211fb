// PostgreSQL's text for a value, in the spellings that `inTransaction` sets.
import { daysOf, MICROS_PER_SECOND, microsOf } from '../../../frame/expression/time.js';
import { fitsInteger, type Integer, toInteger } from '../../../frame/expression/types.js';
import { UnreadableColumn } from '../../columnar/collector.js';

const DATE = /^(\d{4,7})-(\d\d)-(\d\d)( BC)?$/;
const TIMESTAMP =
  /^(\d{4,6})-(\d\d)-(\d\d) (\d\d):(\d\d):(\d\d)(\.\d{1,6})?(?:([+-])(\d\d)(?::(\d\d))?(?::(\d\d))?)?( BC)?$/;

export function parseInteger(text: string): Integer {
  return text.length < 16 ? Number(text) : toInteger(BigInt(text));
}

export function parseDate(text: string): number {
  const [, year, month, day, era] = DATE.exec(text) ?? [];
  return daysFrom(text, year, month, day, era);
}

/** The offset is that of the server's zone, and before 1900 may have seconds. */
export function parseTimestamp(text: string): Integer {
  const parts = TIMESTAMP.exec(text) ?? [];
  const days = daysFrom(text, parts[1], parts[2], parts[3], parts[12]);
  const secondsAt = (at: number) =>
    Number(parts[at] ?? 0) * 3600 + Number(parts[at + 1] ?? 0) * 60 + Number(parts[at + 2] ?? 0);
  const seconds = secondsAt(4) - (parts[8] === '-' ? -1 : 1) * secondsAt(9);
  const micros = microsOf(
    days,
    seconds * MICROS_PER_SECOND + Math.round(Number(parts[7] ?? 0) * MICROS_PER_SECOND),
  );
  if (!fitsInteger(micros)) throw new UnreadableColumn('a time after the year 294,246');
  return micros;
}

function daysFrom(text: string, year?: string, month?: string, day?: string, era?: string): number {
  // There is no year 0: the one before 1 is 1 BC.
  const days = daysOf(era ? 1 - Number(year) : Number(year), Number(month), Number(day));
  if (days !== null) return days;
  throw new UnreadableColumn(
    text.endsWith('infinity') ? `the date "${text}"` : 'dates in another DateStyle than ISO',
  );
}

/** Lists within lists for each further dimension. Bounds, as in `[0:1]={a,b}`, are dropped. */
export function parseArray(text: string, item: (text: string) => unknown): unknown[] {
  const open: unknown[][] = [];
  let list: unknown[] = [];
  const tokens = /[{}]|"([^"\\]*(?:\\[\s\S][^"\\]*)*)"|[^,{}]+/g;
  for (const [token, quoted] of text.slice(text.indexOf('{') + 1, -1).matchAll(tokens)) {
    if (token === '{') {
      const inner: unknown[] = [];
      list.push(inner);
      open.push(list);
      list = inner;
    } else if (token === '}') list = open.pop() ?? list;
    else if (quoted !== undefined) list.push(item(quoted.replace(/\\([\s\S])/g, '$1')));
    else list.push(token === 'NULL' ? null : item(token));
  }
  return list;
}
