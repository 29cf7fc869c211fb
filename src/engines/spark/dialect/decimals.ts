// Spark's own casts to decimals round, and its arithmetic fails where ours gives a missing value.

import { EXACT_DIGITS } from '../../../frame/expression/decimal.js';
import { namedType } from '../../../frame/expression/decimal-calls.js';
import { TooManyDigits } from '../../../frame/expression/too-many-digits.js';
import { type ColumnType, type DecimalType, digitsOf } from '../../../frame/expression/types.js';
import { constantAt } from '../../memory/scalar.js';
import type { CallSite, SqlFunction } from '../../sql/dialect.js';
import { narrowed } from '../../sql/spellings/decimals.js';
import { floatText } from './float-text.js';
import { text, typeName } from './literals.js';

type Naming = Pick<CallSite, 'named'>;

const NUMBER = text(String.raw`^[+-]?(?=\.?\d)\d*+\.?\d*+([eE][+-]?\d{1,3})?\z`);

/** Left to itself Spark gives an integer 20 digits, and rounds a result that might then have more than 38. */
function arithmetic(operation: (a: string, b: string) => string): SqlFunction {
  return ({ args }, ...given) => {
    const [a = '', b = ''] = given.map((sql, at) =>
      args[at]?.type === 'integer' ? `${sql}::DECIMAL(19,0)` : sql,
    );
    return narrowed(operation(a, b), namedType(args));
  };
}

export const decimalFunctions = {
  decimal_add: arithmetic((a, b) => `${a} + ${b}`),
  decimal_subtract: arithmetic((a, b) => `${a} - ${b}`),
  decimal_multiply: arithmetic((a, b) => `${a} * ${b}`),
  decimal_remainder: arithmetic((a, b) => `try_mod(${a}, ${b})`),
  decimal_text: (_, value) => `${value}::STRING`,
  too_many_digits: ({ args, raise }, isLost) =>
    `CASE WHEN ${isLost} THEN ${raise(new TooManyDigits(String(constantAt(args, 1))))} ELSE false END`,
} satisfies Record<string, SqlFunction>;

/** As JavaScript writes numbers: with no zeros at the end, and with an exponent if they are tiny. */
export function decimalText(column: string, type: DecimalType): string {
  const { scale } = digitsOf(type);
  if (scale === 0) return `${column}::STRING`;
  const plain = `rtrim('.', rtrim('0', ${column}::STRING))`;
  return scale <= 6
    ? plain
    : `CASE WHEN abs(${column}) < 0.000001 THEN ${floatText(`${column}::DOUBLE`)} ELSE ${plain} END`;
}

/** As `toDecimal`. Text is trimmed already. */
export function asDecimal({ named }: Naming, column: string, from: ColumnType, to: DecimalType): string {
  if (from === 'string') return parsed(column, to);
  const value = from === 'boolean' ? `${column}::INTEGER` : column;
  const result = named(narrowed(value, to));
  if (from !== 'float') return `CASE WHEN ${result} = ${value} THEN ${result} END`;
  const isShort = `abs(${column}) < 1e${EXACT_DIGITS - digitsOf(to).scale}D`;
  const long = parsed(named(`CASE WHEN NOT ${isShort} THEN ${floatText(column)} END`), to);
  return `CASE WHEN NOT ${isShort} THEN ${long} WHEN ${result}::DOUBLE = ${column} THEN ${result} END`;
}

/** The cast is exact if the last digit that is not 0 lies within the scale. */
function parsed(column: string, type: DecimalType): string {
  const mantissa = `ltrim('+-', substring_index(lower(${column}), 'e', 1))`;
  const digits = `rtrim('0', replace(${mantissa}, '.'))`;
  const exponent = `coalesce(TRY_CAST(get(split(lower(${column}), 'e'), 1) AS INTEGER), 0)`;
  const places = `length(${digits}) - length(substring_index(${mantissa}, '.', 1)) - ${exponent}`;
  return `CASE WHEN ${column} RLIKE ${NUMBER} THEN CASE
    WHEN ${digits} = '' THEN 0::${typeName(type)}
    WHEN ${places} <= ${digitsOf(type).scale} THEN ${narrowed(column, type)} END END`;
}
