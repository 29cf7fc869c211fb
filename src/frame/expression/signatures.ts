// The functions that every engine implements. Everything else is spelt with these.
import type { ColumnType } from './types.js';

/**
 * What an argument must be. It is cast to fit before an engine sees it.
 * - `number` and `same` arguments are cast to one type. `ordered` is `same`, for values that are put in order.
 * - `datetime` is what the clocks of a time's zone show, and `utc` is what those of UTC do.
 * - `time` is a date or a datetime, left as it is. `constant` is a literal.
 */
export type Parameter =
  | 'number'
  | 'same'
  | 'ordered'
  | 'integer'
  | 'float'
  | 'string'
  | 'boolean'
  | 'datetime'
  | 'utc'
  | 'time'
  | 'constant'
  | 'any';

export interface Signature {
  readonly takes: readonly Parameter[];
  /** Any number of further arguments. */
  readonly rest?: Parameter;
  /** `same` is the type of the `number`, `same`, `ordered` or `time` arguments. `named` is the decimal type that the last one names. */
  readonly gives: ColumnType | 'same' | 'named';
  /** Unless set, a missing argument gives a missing result. */
  readonly seesMissing?: true;
}

function takes(
  parameters: readonly Parameter[],
  gives: Signature['gives'],
  more: Partial<Signature> = {},
): Signature {
  return { takes: parameters, gives, ...more };
}

const arithmetic = takes(['number', 'number'], 'same');
const decimalArithmetic = takes(['any', 'any', 'constant'], 'named');
const rounding = takes(['float'], 'integer');
const mathematical = takes(['float'], 'float');
const equality = takes(['same', 'same'], 'boolean');
const comparison = takes(['ordered', 'ordered'], 'boolean');
const logic = takes([], 'boolean', { rest: 'boolean', seesMissing: true });
const textToText = takes(['string'], 'string');
const textTest = takes(['string', 'string'], 'boolean');
const timePart = takes(['datetime'], 'integer');

export const scalarFunctions = {
  // Integer results are exact, and an error beyond 64 bits. A float result that is not a number is missing.
  add: arithmetic,
  subtract: arithmetic,
  multiply: arithmetic,
  /** Has the sign of the dividend. Missing for a divisor of 0. */
  remainder: arithmetic,
  /** Rounds towards zero. Missing for a divisor of 0. */
  quotient: takes(['integer', 'integer'], 'integer'),
  divide: takes(['float', 'float'], 'float'),
  power: takes(['float', 'float'], 'float'),
  abs: takes(['number'], 'same'),
  floor: rounding,
  ceil: rounding,
  trunc: rounding,
  /** A half goes up, as in JavaScript. */
  round: rounding,
  /** A half goes to the even neighbour, as in NumPy. */
  round_even: mathematical,
  sqrt: mathematical,
  cbrt: mathematical,
  exp: mathematical,
  log: mathematical,
  log2: mathematical,
  log10: mathematical,
  sin: mathematical,
  cos: mathematical,
  tan: mathematical,
  asin: mathematical,
  acos: mathematical,
  atan: mathematical,
  atan2: takes(['float', 'float'], 'float'),
  is_finite: takes(['float'], 'boolean'),
  /** A bit's index, which must be in range, and `Bits` as text. */
  has_bit: takes(['integer', 'constant'], 'boolean'),

  // On decimals of any scale and integers. Exact, and missing where the result has too many digits for its type.
  decimal_add: decimalArithmetic,
  decimal_subtract: decimalArithmetic,
  decimal_multiply: decimalArithmetic,
  decimal_remainder: decimalArithmetic,
  /** A decimal with so many places, which are its scale. */
  decimal_text: takes(['any', 'constant'], 'string'),
  /** Throws `TooManyDigits` with the message where the condition is true, and is false elsewhere. */
  too_many_digits: takes(['boolean', 'constant'], 'boolean'),

  // Text is ordered by code point. Decimals of any scale and integers are compared as they are, with no cast.
  equal: equality,
  not_equal: equality,
  less: comparison,
  less_or_equal: comparison,
  greater: comparison,
  greater_or_equal: comparison,
  least: takes(['ordered'], 'same', { rest: 'ordered' }),
  greatest: takes(['ordered'], 'same', { rest: 'ordered' }),
  /** The value, then literals that are not missing. */
  is_in: takes(['same'], 'boolean', { rest: 'same' }),
  /** As `is_in`, but gives the index of the first literal that equals the value, from 0. Missing where none does. */
  index_in: takes(['same'], 'integer', { rest: 'same' }),

  // Three-valued, as in SQL. An argument that does not decide the result is not evaluated.
  and: logic,
  or: logic,
  not: takes(['boolean'], 'boolean'),
  is_missing: takes(['any'], 'boolean', { seesMissing: true }),
  coalesce: takes(['same'], 'same', { rest: 'same', seesMissing: true }),
  /** A missing condition takes the second branch. */
  if: takes(['boolean', 'same', 'same'], 'same', { seesMissing: true }),
  /** An index, the value for where it is missing, and a literal for each index from 0. */
  choose: takes(['integer', 'same'], 'same', { rest: 'same', seesMissing: true }),

  // Lengths and positions count code points, from 0.
  concat: takes(['string'], 'string', { rest: 'string' }),
  lower: textToText,
  upper: textToText,
  /** Removes what JavaScript calls white space. */
  trim: textToText,
  length: takes(['string'], 'integer'),
  /** Start and length, neither negative. */
  substring: takes(['string', 'integer', 'integer'], 'string'),
  /** -1 where there is none. */
  index_of: takes(['string', 'string'], 'integer'),
  starts_with: textTest,
  ends_with: textTest,
  /** Longer text is left whole. */
  pad_start: takes(['string', 'integer', 'string'], 'string'),
  pad_end: takes(['string', 'integer', 'string'], 'string'),
  replace_all: takes(['string', 'string', 'string'], 'string'),
  // Text, a pattern in JavaScript's dialect, and its flags.
  matches: takes(['string', 'constant', 'constant'], 'boolean'),
  regex_replace: takes(['string', 'constant', 'constant', 'constant'], 'string'),
  /** A numbered group of the first match. Missing where nothing matches, or the group takes no part. */
  regex_extract: takes(['string', 'constant', 'constant', 'constant'], 'string'),
  /** The first 52 bits of the text's SHA-256, as a fraction from 0 up to 1. */
  hash_fraction: takes(['string'], 'float'),
  /** Text and key; lower-case hexadecimal. */
  hmac_sha256: takes(['string', 'constant'], 'string'),

  year: timePart,
  /** From 1. */
  month: timePart,
  day: timePart,
  /** Microseconds since midnight. */
  time_of_day: timePart,
  /** Microseconds since 1970. */
  epoch_micros: takes(['utc'], 'integer'),
  /** Days since 1970. */
  epoch_days: timePart,
  date_of: takes(['datetime'], 'date'),
  /** Year, month and day. Missing where there is no such date. */
  make_date: takes(['integer', 'integer', 'integer'], 'date'),
  /** A day that the new month lacks becomes its last. */
  add_months: takes(['time', 'integer'], 'same'),
  add_days: takes(['time', 'integer'], 'same'),
  /** Cast a date to a datetime first. */
  add_micros: takes(['time', 'integer'], 'same'),
  /** By a strftime pattern. Missing where the text does not fit. */
  parse_time: takes(['string', 'constant'], 'datetime'),
  /** A third argument is the zone in which to write the time, which is then in UTC. */
  format_time: takes(['datetime', 'constant'], 'string', { rest: 'constant' }),
  /** An instant, and a zone. */
  to_local: takes(['any', 'constant'], 'datetime'),
  /** A local time, its zone, and an `AtClockChange`. */
  from_local: takes(['datetime', 'constant', 'constant'], 'instant'),

  /** JavaScript that only runs in memory: the name of an arquero operation or of an operator, then its arguments. */
  script: takes(['constant'], 'unknown', { rest: 'any', seesMissing: true }),
} satisfies Record<string, Signature>;

const statistic = takes(['float'], 'float');
const pairStatistic = takes(['float', 'float'], 'float');

/** All but `count` skip missing values. With no value left a count is 0, a list empty, and the others missing. */
export const aggregateFunctions = {
  count: takes([], 'integer'),
  count_present: takes(['any'], 'integer'),
  count_distinct: takes(['any'], 'integer'),
  /** Of decimals, missing where it has too many digits, as `running_sum` is. */
  sum: takes(['number'], 'same'),
  product: statistic,
  mean: statistic,
  /** Of a sample. */
  variance: statistic,
  population_variance: statistic,
  /** Interpolates linearly. */
  quantile: takes(['float', 'constant'], 'float'),
  min: takes(['ordered'], 'same'),
  max: takes(['ordered'], 'same'),
  first: takes(['same'], 'same'),
  /** Of equally frequent values, the one that comes first. */
  mode: takes(['same'], 'same'),
  covariance: pairStatistic,
  population_covariance: pairStatistic,
  correlation: pairStatistic,
  list: takes(['any'], 'list'),
  /** Indices of bits, and a number of bytes that has room for all. Gives `Bits` as text. */
  bits_at: takes(['integer', 'constant'], 'string'),
} satisfies Record<string, Signature>;

const ranking = takes([], 'integer');

/** Over the rows of a `RowFrame`. They skip missing values. With none left a count is 0, and the others are missing. */
const rollingFunctions = {
  rolling_count: takes(['any'], 'integer'),
  /** Floats are added by `mergeHalves`. Of decimals, missing where it has too many digits. */
  rolling_sum: takes(['number'], 'same'),
  /** Of equal values, the first. */
  rolling_min: takes(['ordered'], 'same'),
  rolling_max: takes(['ordered'], 'same'),
  rolling_quantile: takes(['float', 'constant'], 'float'),
  /** The values and the frame's mean. The sum of squared deviations, which means nothing unless that is finite. */
  rolling_squares: takes(['float', 'float'], 'float'),
} satisfies Record<string, Signature>;

/** They follow the order of the rows. Ranks count from 1, and rows tie where the last sort found them equal. */
export const windowFunctions = {
  row_number: ranking,
  /** A number that grows from row to row. It may skip some, which can spare an engine a pass. */
  row_order: ranking,
  rank: ranking,
  /** The row number of the last row that ties with this one. */
  max_rank: ranking,
  dense_rank: ranking,
  /** The value so many rows earlier, or later for a negative number. */
  lag: takes(['same', 'constant'], 'same'),
  /** The value in row n, from 1, or from the end for a negative n. */
  nth_value: takes(['same', 'constant'], 'same'),
  fill_down: takes(['same'], 'same'),
  fill_up: takes(['same'], 'same'),
  /** Up to and with this row. Missing values add nothing. */
  running_sum: takes(['number'], 'same'),
  ...rollingFunctions,
} satisfies Record<string, Signature>;

export type ScalarFunction = keyof typeof scalarFunctions;
export type AggregateFunction = keyof typeof aggregateFunctions;
export type WindowFunction = keyof typeof windowFunctions;
export type RollingFunction = keyof typeof rollingFunctions;

export function isRollingFunction(name: string): name is RollingFunction {
  return Object.hasOwn(rollingFunctions, name);
}

export function isAggregateFunction(name: string): name is AggregateFunction {
  return Object.hasOwn(aggregateFunctions, name);
}
