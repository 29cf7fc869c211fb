// DuckDB's own casts to and from decimals round, and its arithmetic fails where ours gives a missing value.

import { EXACT_DIGITS, scaledText } from '../../../frame/expression/decimal.js';
import { namedType } from '../../../frame/expression/decimal-calls.js';
import { mayBeLong, TooManyDigits } from '../../../frame/expression/too-many-digits.js';
import { type ColumnType, type DecimalType, digitsOf, MAX_DIGITS } from '../../../frame/expression/types.js';
import { constantAt } from '../../memory/scalar.js';
import type { CallSite, SqlFunction } from '../../sql/dialect.js';
import { narrowed } from '../../sql/spellings/decimals.js';
import { typeName } from './literals.js';

type Naming = Pick<CallSite, 'named'>;

const NUMBER = "'^([+-]?)(\\d*)\\.?(\\d*)(?:[eE]([+-]?\\d{1,3}))?$'";

/** Below this, a decimal of the type has no more digits than a double holds. */
const shortBelow = (type: DecimalType): string => `1e${EXACT_DIGITS - digitsOf(type).scale}`;

function arithmetic(symbol: string): SqlFunction {
  return ({ args }, a, b) => {
    const type = namedType(args);
    // 128 bits are slower, and only a result that may be too long needs them.
    const isWide = digitsOf(type).precision === MAX_DIGITS;
    const left = isWide ? `${a}::DECIMAL(38,${digitsOf(args[0]?.type ?? type).scale})` : a;
    return narrowed(`${left} ${symbol} ${b}`, type);
  };
}

/** With no room for a whole digit, DuckDB would write ".5". */
const fixedText = (value: string, scale: number): string =>
  `${value}${scale === MAX_DIGITS ? `::DECIMAL(38,${scale})` : ''}::VARCHAR`;

export const decimalFunctions = {
  decimal_add: arithmetic('+'),
  decimal_subtract: arithmetic('-'),
  decimal_multiply: arithmetic('*'),
  decimal_remainder: ({ args }, a, b) => {
    const type = namedType(args);
    const wide = `DECIMAL(38,${digitsOf(type).scale})`;
    return narrowed(`${a}::${wide} % ${b}::${wide}`, type);
  },
  decimal_text: ({ args }, value) => fixedText(value, Number(constantAt(args, 1))),
  too_many_digits: ({ args, raise }, isLost) =>
    `CASE WHEN ${isLost} THEN ${raise(new TooManyDigits(String(constantAt(args, 1))))} ELSE false END`,
} satisfies Record<string, SqlFunction>;

/** As JavaScript writes numbers: with no zeros at the end, and with an exponent if they are tiny. */
export function decimalText(column: string, type: DecimalType): string {
  const { scale } = digitsOf(type);
  if (scale === 0) return fixedText(column, scale);
  const plain = `rtrim(rtrim(${fixedText(column, scale)}, '0'), '.')`;
  return scale <= 6
    ? plain
    : `CASE WHEN abs(${column}) < 0.000001 THEN float_text(${column}::DOUBLE) ELSE ${plain} END`;
}

/** Only by way of text does a long one become the nearest float. */
export function decimalAsFloat(column: string, type: DecimalType): string {
  const quick = `${column}::DOUBLE`;
  if (!mayBeLong(type)) return quick;
  return `CASE WHEN abs(${quick}) < ${shortBelow(type)} THEN ${quick} ELSE ${column}::VARCHAR::DOUBLE END`;
}

/** As `toDecimal`. Text is trimmed already. */
export function asDecimal({ named }: Naming, column: string, from: ColumnType, to: DecimalType): string {
  if (from === 'string') return parsed({ named }, column, to);
  const result = named(narrowed(column, to));
  if (from !== 'float')
    return `CASE WHEN ${result} = ${column}${from === 'boolean' ? '::INTEGER' : ''} THEN ${result} END`;
  const isShort = `abs(${column}) < ${shortBelow(to)}`;
  const long = parsed({ named }, named(`CASE WHEN NOT ${isShort} THEN float_text(${column}) END`), to);
  return `CASE WHEN NOT ${isShort} THEN ${long} WHEN ${result}::DOUBLE = ${column} THEN ${result} END`;
}

/** Its digits, and the zeros that bring them to the scale, are a whole number of units. */
function parsed({ named }: Naming, column: string, type: DecimalType): string {
  const { precision, scale } = digitsOf(type);
  const parts = named(`regexp_extract(${column}, ${NUMBER}, ['sign', 'whole', 'fraction', 'exponent'])`);
  const digits = named(`rtrim(${parts}.whole || ${parts}.fraction, '0')`);
  const exponent = `coalesce(TRY_CAST(${parts}.exponent AS INTEGER), 0)`;
  const zeros = named(
    `CASE WHEN ${digits} = '' THEN 1 ELSE ${scale} + ${exponent} + length(${parts}.whole) - length(${digits}) END`,
  );
  const units = `TRY_CAST(${parts}.sign || ${digits} || repeat('0', ${zeros}) AS DECIMAL(${precision},0))`;
  const value = `${units}::DECIMAL(38,0) * '${scaledText(1, scale)}'::DECIMAL(19,${scale})`;
  return `CASE WHEN ${parts}.whole || ${parts}.fraction <> '' AND ${zeros} >= 0 THEN (${value})::${typeName(type)} END`;
}
