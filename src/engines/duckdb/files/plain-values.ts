// The plainest spelling of each type. It has one meaning under all typing rules, so DuckDB may read it.
import { type ColumnType, isNumeric, isTemporal } from '../../../expression/types.js';
import type { TypingRules } from '../../../formats/typing/rules.js';
import { type Reading, Survey } from '../../../formats/typing/survey.js';

interface Plain {
  /** Whether text is likely to be plain. The SQL has the last word. */
  readonly pattern: RegExp;
  /** The value, or NULL for text that is not plain. */
  readonly read: (column: string) => string;
}

const NUMBER = /-?(0|[1-9]\d*)(\.\d+)?/;
const DATETIME = /\d{4}-\d\d-\d\d([T ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?)?/;
/** A float holds any number of so many characters. */
const SHORT = 15;

const whole = ({ source }: RegExp): RegExp => new RegExp(`^(?:${source})$`);
const sameWhenWritten = (x: string, type: string): string => `TRY_CAST(${x} AS ${type})::VARCHAR = ${x}`;
const isLongFloat = (x: string): string => `to_json(TRY_CAST(${x} AS DOUBLE))::VARCHAR = ${x}`;
const readIf = (test: string, x: string, type: string): string =>
  `CASE WHEN ${test} THEN TRY_CAST(${x} AS ${type}) END`;

const PLAIN: Partial<Record<ColumnType, Plain>> = {
  integer: { pattern: /^(?:0|-?[1-9]\d*)$/, read: (x) => readIf(sameWhenWritten(x, 'BIGINT'), x, 'BIGINT') },
  float: {
    pattern: whole(NUMBER),
    read: (x) =>
      readIf(
        `regexp_full_match(${x}, '${NUMBER.source}') AND (strlen(${x}) <= ${SHORT} OR ${isLongFloat(x)})`,
        x,
        'DOUBLE',
      ),
  },
  date: {
    pattern: /^\d{4}-\d\d-\d\d$/,
    read: (x) => readIf(`strlen(${x}) = 10 AND ${sameWhenWritten(x, 'DATE')}`, x, 'DATE'),
  },
  datetime: {
    pattern: whole(DATETIME),
    read: (x) => readIf(`regexp_full_match(${x}, '${DATETIME.source}')`, x, 'TIMESTAMP'),
  },
  boolean: {
    pattern: /^(?:[Tt]rue|[Ff]alse|TRUE|FALSE)$/,
    read: (x) =>
      `CASE WHEN ${x} IN ('true', 'True', 'TRUE') THEN true WHEN ${x} IN ('false', 'False', 'FALSE') THEN false END`,
  },
};

/** SQL for the plain values of a column that is read in this way, if it can have any. */
export function plainReader(reading: Reading): Plain['read'] | undefined {
  if (reading.kind === 'number' && (reading.style.decimal !== '.' || reading.style.thousands))
    return undefined;
  if (reading.kind === 'time' && reading.style.format !== 'iso') return undefined;
  return reading.kind === 'empty' ? undefined : PLAIN[reading.type]?.read;
}

/** The reading of a column whose first cells are plain. It holds if all the others are plain too, or missing. */
export function plainReading(head: readonly string[], rules: TypingRules): Reading | undefined {
  if (rules.dateFormat || rules.naValues.some((text) => /\d|true|false/i.test(text))) return undefined;
  const survey = new Survey(rules);
  const values = head.filter((text) => !rules.markers.includes(text) && !rules.naValues.includes(text));
  for (const text of new Set(values)) if (!survey.isText) survey.add(text);
  const reading = survey.reading();
  return plainReader(reading) && values.every((text) => PLAIN[reading.type]?.pattern.test(text))
    ? reading
    : undefined;
}

/** SQL for a key that only cells share which the typing rules cannot tell apart, so that one can stand for all. */
export function sortOfCell(x: string, { wanted, dateFormat }: TypingRules): string {
  if (dateFormat) return x;
  const mayBeTime = wanted === 'time' || (wanted !== undefined && isTemporal(wanted));
  const isShortNumber = `strlen(${x}) <= ${SHORT} AND regexp_full_match(${x}, '[-+]?[\\d ,]*[.]?[\\d,]*')`;
  const isFraction = `regexp_full_match(${x}, '-?\\d+[.]\\d*[1-9]') AND ${isLongFloat(x)}`;
  const cases = [
    mayBeTime ? '' : `WHEN ${isShortNumber} THEN translate(${x}, '23456789', '11111111')`,
    mayBeTime
      ? ''
      : `WHEN ${isFraction} THEN CASE WHEN ${x}[1] = '-' THEN '-' ELSE '' END || '0.1111111111111111'`,
    wanted !== undefined && wanted !== 'time' && isNumeric(wanted)
      ? ''
      : `WHEN strlen(${x}) > 10 AND ${PLAIN.datetime?.read(x)} IS NOT NULL THEN '2000-01-01T00:00'`,
  ];
  return `CASE ${cases.join(' ')} ELSE ${x} END`;
}
