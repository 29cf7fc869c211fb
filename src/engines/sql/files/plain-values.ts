// The plainest spelling of each type. It has one meaning under all typing rules, so a database may read it.

import type { TypingRules } from '../../../formats/typing/rules.js';
import { type InferredType, TypeInference } from '../../../formats/typing/type-inference.js';
import { TrailingZeros } from '../../../formats/typing/zeros.js';
import {
  type ColumnType,
  type DecimalType,
  digitsOf,
  isDecimal,
  isTemporal,
} from '../../../frame/expression/types.js';
import type { FileDialect } from './file-dialect.js';

interface Plain {
  /** Whether text is likely to be plain. The SQL has the last word. */
  readonly pattern: RegExp;
  /** Matches only text that DuckDB's parser reads rightly, or refuses. By default `pattern` does. */
  readonly exact?: string;
  /** SQL for whether text is plain, given the value that a lenient cast makes of it. */
  readonly test: (sql: FileDialect, text: string, value: string) => string;
}

const NUMBER = /-?(0|[1-9]\d*)(\.\d+)?/;
const DATETIME = /\d{4}-\d\d-\d\d([T ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?)?/;
/** A float holds any number of so many characters. */
const SHORT = 15;

const readsBack: Plain['test'] = (sql, text, value) => `${value}::${sql.typeName('string')} = ${text}`;

function plainFloat(pattern: RegExp): Plain {
  return {
    pattern,
    // V8 tests a run that is written out several times faster than one with a count.
    exact: `(?!-?${'[\\d.]'.repeat(SHORT + 1)})(?:${pattern.source})`,
    test: (sql, text, value) =>
      `${sql.matches(text, pattern.source)} AND (${sql.byteLength(text)} <= ${SHORT} OR ${sql.isShortestFloat(text, value)})`,
  };
}

/** A cast would round away more places than the type has. */
function plainDecimal(type: DecimalType): Plain {
  const { whole, scale } = digitsOf(type);
  const integer = whole > 0 ? `0|[1-9]\\d{0,${whole - 1}}` : '0';
  const pattern = new RegExp(`-?(?:${integer})${scale > 0 ? `(?:\\.\\d{1,${scale}})?` : ''}`);
  return { pattern, test: (sql, text) => sql.matches(text, pattern.source) };
}

/** The numbers that leave the verdict on a column's trailing zeros as its first cells have it. */
function numbersLike(firstCells: readonly string[]): RegExp {
  const zeros = new TrailingZeros();
  for (const text of firstCells) if (/^-?\d/.test(text)) zeros.add(text);
  if (zeros.areUneven) return NUMBER;
  if (zeros.areAligned && zeros.most > 0)
    return new RegExp(`-?(?:0|[1-9]\\d*)\\.${zeros.padded > 0 ? `\\d{${zeros.padded}}` : '\\d*[1-9]'}|0`);
  const least = Math.max(zeros.padded, 1);
  const fraction = zeros.fewest === 0 ? '(?:\\.\\d*[1-9])?' : `\\.\\d{${least}}(?:\\d*[1-9])?|0`;
  return new RegExp(`-?(?:0|[1-9]\\d*)${fraction}`);
}

const PLAIN: Partial<Record<ColumnType, Plain>> = {
  integer: { pattern: /-?[1-9]\d*|0/, test: readsBack },
  float: plainFloat(NUMBER),
  date: {
    pattern: /\d{4}-\d\d-\d\d/,
    test: (sql, text, value) => `${sql.byteLength(text)} = 10 AND ${readsBack(sql, text, value)}`,
  },
  datetime: { pattern: DATETIME, test: (sql, text) => sql.matches(text, DATETIME.source) },
  boolean: {
    pattern: /[Tt]rue|[Ff]alse|TRUE|FALSE/,
    test: (_, text) => `${text} IN ('true', 'True', 'TRUE', 'false', 'False', 'FALSE')`,
  },
};

/** With `firstCells`, only what reads as those first cells do is plain. */
function plainFor(inferred: InferredType, firstCells?: readonly string[]): Plain | undefined {
  if (inferred.kind === 'number' && (inferred.style.decimal !== '.' || inferred.style.thousands))
    return undefined;
  if (inferred.kind === 'time' && inferred.style.format !== 'iso') return undefined;
  if (inferred.kind === 'number' && inferred.type === 'float' && firstCells)
    return plainFloat(numbersLike(firstCells));
  if (inferred.kind === 'empty') return undefined;
  return isDecimal(inferred.type) ? plainDecimal(inferred.type) : PLAIN[inferred.type];
}

export function lenientCast({ typeName }: FileDialect, text: string, type: ColumnType): string {
  return `TRY_CAST(${text} AS ${typeName(type)})`;
}

/** SQL for the value of plain text, which is NULL for any other. */
export function plainValue(
  sql: FileDialect,
  text: string,
  inferred: InferredType,
  value = lenientCast(sql, text, inferred.type),
  firstCells?: readonly string[],
): string {
  return `CASE WHEN ${plainFor(inferred, firstCells)?.test(sql, text, value) ?? 'false'} THEN ${value} END`;
}

/** The reading of a column whose first cells are plain. It holds if all the others are plain too, or missing. */
export function plainType(firstCells: readonly string[], rules: TypingRules): InferredType | undefined {
  if (rules.dateFormat || rules.naValues.some((text) => /\d|true|false/i.test(text))) return undefined;
  const inference = new TypeInference(rules);
  const values = firstCells.filter((text) => !rules.markers.includes(text) && !rules.naValues.includes(text));
  for (const text of new Set(values)) if (!inference.isText) inference.add(text);
  const inferred = inference.result();
  const plain = plainFor(inferred, firstCells);
  return plain && allMatch(values, plain.pattern.source) ? inferred : undefined;
}

/** A pattern for the cells that DuckDB's parser may read itself, if the first cells of a column are all such. */
export function exactPattern(inferred: InferredType, firstCells: readonly string[]): string | undefined {
  const plain = plainFor(inferred, firstCells);
  const source = plain?.exact ?? plain?.pattern.source;
  return source && allMatch(firstCells, source) ? source : undefined;
}

export function allMatch(texts: readonly string[], source: string): boolean {
  const whole = new RegExp(`^(?:${source})$`);
  return texts.every((text) => whole.test(text));
}

/** SQL for a key that only cells share which the typing rules cannot tell apart, so that one can stand for all. */
export function shapeOfCell(
  sql: FileDialect,
  text: string,
  { wanted, dateFormat, localZone }: TypingRules,
): string {
  if (dateFormat || (localZone && localZone !== 'UTC')) return text;
  const length = sql.byteLength(text);
  const matches = ({ source }: RegExp) => sql.matches(text, source);
  const isShortNumber = `${length} <= ${SHORT} AND ${matches(/[-+]?[\d ,]*[.]?[\d,]*/)}`;
  const isFraction = `${length} > ${SHORT} AND ${matches(/-?\d+[.]\d*[1-9]/)} AND ${sql.isShortestFloat(text, lenientCast(sql, text, 'float'))}`;
  const isDatetime = `${length} > 10 AND ${matches(DATETIME)} AND ${lenientCast(sql, text, 'datetime')} IS NOT NULL`;
  // Whether a number fits a decimal depends on how many digits it has.
  const long = isDecimal(wanted ?? '')
    ? `WHEN ${matches(NUMBER)} THEN ${sql.replaceAll(text, '[2-9]', '1')}`
    : `WHEN ${isFraction} THEN '0.1111111111111111'`;
  const numbers = `WHEN ${isShortNumber} THEN translate(${text}, '23456789', '11111111') ${long}`;
  // Where dates are asked for, digits may be a date.
  const mayBeTime = wanted === 'time' || (wanted !== undefined && isTemporal(wanted));
  return `CASE ${mayBeTime ? '' : numbers} WHEN ${isDatetime} THEN '2000-01-01T00:00' ELSE ${text} END`;
}
