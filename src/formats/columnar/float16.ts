// Floats of 16 bits: a sign, five bits of exponent and ten of fraction.
const GREATEST = 65_504;
const INFINITY_BITS = 0x7c00;

function exponentOf(value: number): number {
  return Math.max(-14, Math.floor(Math.log2(Math.abs(value))));
}

/** As `Math.f16round`, which Node 20 lacks, but for the rounding of a tie. */
export function roundFloat16(value: number): number {
  if (Math.abs(value) > GREATEST) return value * Infinity;
  const step = 2 ** (exponentOf(value) - 10);
  return Math.round(value / step) * step;
}

/** For a value that `roundFloat16` gave. */
export function float16Bits(value: number): number {
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  if (!Number.isFinite(value)) return sign | INFINITY_BITS;
  const exponent = exponentOf(value);
  return sign | (((exponent + 14) << 10) + Math.abs(value) / 2 ** (exponent - 10));
}
