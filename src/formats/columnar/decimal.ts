// Whole numbers with an implied decimal point: decimals, and counts of milli-, micro- and nanoseconds.
import { type Integer, toInteger } from '../../frame/expression/types.js';

/** A double holds every decimal of this many digits. */
export const EXACT_DIGITS = 15;
const EXACT_BELOW = 10 ** EXACT_DIGITS;
/** The powers of ten that a double holds exactly. */
const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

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

/** The reverse of `scaledText` and `scaledFloat`. Undefined for a value with more decimals than `scale`. */
export function unscale(value: number | bigint | string, scale: number): Integer | undefined {
  const power = POWERS[scale];
  if (power && typeof value === 'number') {
    const unscaled = Math.round(value * power);
    if (Math.abs(unscaled) < EXACT_BELOW) return unscaled / power === value ? unscaled || 0 : undefined;
  }
  const match = /^(-?\d+)(?:\.(\d+))?(?:e([+-]\d{1,3}))?$/.exec(String(value));
  if (!match) return undefined;
  const [, whole, fraction = '', exponent = 0] = match;
  const digits = BigInt(`${whole}${fraction}`);
  const shift = scale - fraction.length + Number(exponent);
  const factor = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return toInteger(digits * factor);
  return digits % factor === 0n ? toInteger(digits / factor) : undefined;
}

/** The same amount with `shift` more decimals, or fewer if it is negative. Undefined if that would round it. */
export function rescale(value: Integer, shift: number): Integer | undefined {
  const factor = POWERS[Math.abs(shift)] ?? Number.NaN;
  if (typeof value === 'number') {
    if (shift < 0) return value % factor === 0 ? value / factor : undefined;
    if (Number.isSafeInteger(value * factor)) return value * factor;
  }
  const [wide, wideFactor] = [BigInt(value), BigInt(factor)];
  if (shift >= 0) return toInteger(wide * wideFactor);
  return wide % wideFactor === 0n ? toInteger(wide / wideFactor) : undefined;
}

/** The shortest decimal that means this 32-bit float: 0.1, as it was saved, and not 0.10000000149011612. */
export function shortestFloat32(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  const magnitude = Math.floor(Math.log10(Math.abs(value)));
  // A float32 keeps any six digits, so the search starts there. Subnormal floats keep fewer.
  for (let digits = magnitude < -37 ? 1 : 6; digits <= 9; digits++) {
    const power = POWERS[digits - 1 - magnitude];
    const rounded = power ? Math.round(value * power) / power : Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}
