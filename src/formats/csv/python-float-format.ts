import { configurationError } from '../../errors.js';

/** Formats finite floats as Python's `%` operator does, for patterns such as `%.2f`, `%.3e` and `%.6g`. */
export function floatFormatter(pattern: string): (value: number) => string {
  const [, digits = '6', style] = /^%0?(?:\.(\d\d?))?([efg])$/.exec(pattern) ?? [];
  const precision = Number(digits);
  if (style === undefined || precision > 40) {
    throw configurationError(`"float_format" cannot be "${pattern}"`, {
      hint: 'use a pattern such as "%.2f", "%.3e" or "%.6g", or a "round" step',
      at: ['float_format'],
    });
  }
  const format = style === 'f' ? fixed : style === 'e' ? exponential : general;
  return (value) => (value < 0 ? '-' : '') + format(Math.abs(value), precision);
}

/** JavaScript rounds an exact half up, and Python to even. `exact` has every digit of the value. */
function halfToEven(rounded: string, exact: string): string {
  const [shown = '', exponent] = rounded.split('e');
  const [all = '', exactExponent] = exact.split('e');
  const isTieAfterEven =
    /^\.?50*$/.test(all.slice(shown.length)) && /[02468]$/.test(all.slice(0, shown.length));
  if (!isTieAfterEven || exponent !== exactExponent) return rounded;
  return all.slice(0, shown.length) + rounded.slice(shown.length);
}

function fixed(size: number, decimals: number): string {
  if (size >= 1e21) return BigInt(size) + (0).toFixed(decimals).slice(1);
  return halfToEven(size.toFixed(decimals), size.toFixed(100));
}

function exponential(size: number, decimals: number): string {
  return halfToEven(size.toExponential(decimals), size.toExponential(100)).replace(/(?<=e[-+])\d$/, '0$&');
}

function general(size: number, precision: number): string {
  const digits = Math.max(1, precision);
  const scientific = exponential(size, digits - 1);
  const exponent = Number(scientific.split('e')[1]);
  const text = exponent < -4 || exponent >= digits ? scientific : fixed(size, digits - 1 - exponent);
  return text.includes('.') ? text.replace(/\.?0*(?=e|$)/, '') : text;
}
