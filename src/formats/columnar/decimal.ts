// Counts of milli-, micro- and nanoseconds, and 32-bit floats.
import { POWERS } from '../../frame/expression/decimal.js';
import { type Integer, toInteger } from '../../frame/expression/types.js';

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
