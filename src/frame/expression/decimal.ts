// The values of decimal columns, and whole numbers with an implied decimal point.
import { type Cell, type DecimalType, digitsOf, type Integer, isNumberCell, toInteger } from './types.js';

/**
 * The value itself, whatever the column's scale: the float that prints as it, or its digits where there is none. Each
 * value has one form, so that `===` works. The scaled integer is never a cell, and so cannot be taken for the value.
 */
export type Decimal = number | string;

/** A double holds every decimal of this many digits. */
export const EXACT_DIGITS = 15;
const EXACT_BELOW = 10 ** EXACT_DIGITS;
/** The powers of ten that a double holds exactly. */
export const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

export function scaledText(unscaled: Integer, scale: number): string {
  if (scale <= 0) return String(BigInt(unscaled) * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** The float that prints as the same decimal, if there is one. */
export function scaledFloat(unscaled: Integer, scale: number): number | undefined {
  const power = POWERS[scale];
  if (power && typeof unscaled === 'number' && Math.abs(unscaled) < EXACT_BELOW) return unscaled / power;
  const value = Number(scaledText(unscaled, scale));
  return unscale(value, scale) === unscaled ? value : undefined;
}

export function scaledDecimal(unscaled: Integer, scale: number): Decimal {
  return scaledFloat(unscaled, scale) ?? scaledText(unscaled, scale).replace(/\.0+$|(?<=\.\d*)0+$/, '');
}

/** The reverse of the three above. Undefined for a value with more decimals than `scale`. */
export function unscale(value: Integer | Decimal, scale: number): Integer | undefined {
  const power = POWERS[scale];
  if (power && typeof value === 'number') {
    const unscaled = Math.round(value * power);
    if (Math.abs(unscaled) < EXACT_BELOW) return unscaled / power === value ? unscaled || 0 : undefined;
  }
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(String(value));
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = 0] = match;
  const digits = BigInt(`${sign}${whole}${fraction}`);
  const shift = scale - fraction.length + Number(exponent);
  const factor = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return toInteger(digits * factor);
  return digits % factor === 0n ? toInteger(digits / factor) : undefined;
}

/** As `unscale`, for a cell that is known to fit. */
export function unitsOf(cell: Cell, scale: number): Integer {
  const units = isNumberCell(cell) || typeof cell === 'string' ? unscale(cell, scale) : undefined;
  if (units === undefined) throw new Error('a decimal has more digits than its type');
  return units;
}

/** Null where the type has too few digits for so many units of its last place. */
export function fromUnits(units: Integer, type: DecimalType): Decimal | null {
  const { precision, scale } = digitsOf(type);
  const limit = POWERS[precision] ?? 0;
  return units < limit && units > -limit ? scaledDecimal(units, scale) : null;
}

/** A float counts as the decimal that it prints as. Null where the type has no such value. */
export function toDecimal(value: Integer | Decimal, type: DecimalType): Decimal | null {
  const units = unscale(value, digitsOf(type).scale);
  return units === undefined ? null : fromUnits(units, type);
}

/** A decimal that no float prints as. */
export function isLong(cell: Cell): cell is string {
  return typeof cell === 'string';
}
