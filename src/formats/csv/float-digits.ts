// The shortest digits of a float, as `String` gives them, in a third of its time and with no string made.

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** Cuts a double into two halves whose products are exact (Dekker). */
const SPLITTER = 2 ** 27 + 1;
/** Far above the rounding errors here. A case within this margin is left to `String`. */
const MARGIN = 1e-6;

const bits = new DataView(new ArrayBuffer(8));

export class FloatDigits {
  /** The first nine and the last eight of seventeen digits, which end in zeros where fewer will do. */
  high = 0;
  low = 0;
  /** How many of the seventeen come after the point. */
  decimals = 0;

  /** Returns whether it found the digits, as it does for nearly every float from 0.001 up to 1e15. */
  find(size: number): boolean {
    if (!(size >= 1e-3 && size < 1e15)) return false;
    bits.setFloat64(0, size);
    const exponentBits = bits.getInt32(0) & 0x7ff00000;
    bits.setInt32(0, exponentBits);
    bits.setInt32(4, 0);
    const powerOfTwo = bits.getFloat64(0);
    // The float below a power of two is nearer than the one above.
    if (size === powerOfTwo) return false;
    let decimals = 16 - Math.floor(((exponentBits >> 20) - 1023) * Math.LOG10E * Math.LN2);
    if (size * (POWERS_OF_TEN[decimals] ?? 0) >= 1e17) decimals--;
    const scale = POWERS_OF_TEN[decimals] ?? 0;
    const scaled = size * scale;
    const high = Math.floor(scaled / 1e8);
    const rest = scaled - high * 1e8 + roundingError(size, scale);
    // Any number that is nearer than this reads back as the same float.
    const reach = powerOfTwo * 2 ** -53 * scale;
    for (let step = 100; step >= 1; step /= 10) {
      const low = Math.floor(rest / step + 0.5) * step;
      const distance = Math.abs(low - rest);
      if (distance > reach + MARGIN) continue;
      if (distance > Math.min(reach, step / 2) - MARGIN) return false;
      const carry = Math.floor(low / 1e8);
      this.high = (high + carry) | 0;
      this.low = (low - carry * 1e8) | 0;
      this.decimals = decimals;
      return this.high >= 1e8 && this.high < 1e9;
    }
    return false;
  }
}

/** The exact product minus the rounded `a * b`. */
function roundingError(a: number, b: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
