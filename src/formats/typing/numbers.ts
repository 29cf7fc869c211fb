// How numbers are written in text.
import { wholeNumber } from '../../frame/expression/cast.js';
import type { Integer } from '../../frame/expression/types.js';
import type { TypingRules } from './rules.js';

export interface NumberStyle {
  readonly decimal: string;
  readonly thousands?: string;
}

/** A space stands for the no-break spaces too, and an apostrophe for the curly one. */
const THOUSANDS_SEPARATORS: Readonly<Record<string, string>> = { ' ': ' \u00a0\u202f\u2009', "'": "'’" };

/** The styles to try, the plainest first. */
export function numberStyles({
  decimal,
  thousands,
}: Pick<TypingRules, 'decimal' | 'thousands'>): NumberStyle[] {
  const decimals = decimal ?? (thousands === '.' ? ',' : thousands === ',' ? '.' : '.,');
  const groupings = thousands === undefined ? [undefined, ',', '.', ' ', "'"] : [undefined, thousands];
  return groupings.flatMap((group) =>
    [...decimals]
      .filter((point) => point !== group)
      .map((point) => ({ decimal: point, thousands: group || undefined })),
  );
}

const anyOf = (characters: string) => `[${characters.replace(/[\\\]^-]/g, '\\$&')}]`;

/** Matches a whole trimmed number. Leading zeros match, and are checked later. */
function numberPattern({ decimal, thousands }: NumberStyle): string {
  const group = thousands && anyOf(THOUSANDS_SEPARATORS[thousands] ?? thousands);
  // The second form is the Indian one: 12,34,567.
  const indian = thousands === ',' ? '|[1-9]\\d?(?:,\\d\\d)+,\\d{3}' : '';
  const whole = group ? `(?:\\d+|[1-9]\\d{0,2}(?:${group}\\d{3})+${indian})` : '\\d+';
  const point = anyOf(decimal);
  const bare = decimal === '.' ? `|\\d+\\.|\\.\\d+` : '';
  return `^[-+−]?(?:(?:${whole}(?:${point}\\d+)?${bare})(?:[eE][-+]?\\d+)?|inf|Inf|Infinity)$`;
}

/** Longer than the largest float written out in full. */
const MAX_LENGTH = 500;
const normalisers = new Map<string, (text: string) => string | undefined>();

/** Rewrites a number of this style as JavaScript spells it. Gives undefined for anything else. */
export function numberNormaliser(style: NumberStyle): (text: string) => string | undefined {
  const { decimal, thousands } = style;
  const key = decimal + (thousands ?? '');
  const known = normalisers.get(key);
  if (known) return known;
  const pattern = new RegExp(numberPattern(style));
  const groups = thousands && new RegExp(anyOf(THOUSANDS_SEPARATORS[thousands] ?? thousands), 'g');
  const normalise = (text: string) => {
    if (text.length > MAX_LENGTH || !pattern.test(text)) return undefined;
    let plain = groups ? text.replace(groups, '') : text;
    if (decimal !== '.') plain = plain.replace(decimal, '.');
    if (plain.startsWith('−')) plain = `-${plain.slice(1)}`;
    return plain.endsWith('f') ? `${plain.slice(0, -3)}Infinity` : plain;
  };
  normalisers.set(key, normalise);
  return normalise;
}

/** Bit flags for how a normalised number is written. The traits of a column are the union of its values'. */
export const Trait = {
  /** A point, a signed exponent or infinity. */
  fraction: 1,
  negative: 2,
  leadingZero: 4,
  /** `+44`: a telephone code, unless the column has negatives or fractions. */
  plus: 8,
  /** `12E3`: a code, unless the column has fractions. */
  bareExponent: 16,
  /** `9.99E+09`, which is how a spreadsheet shortens a long number. */
  shortened: 32,
  /** Ten digits or more. */
  long: 64,
  beyond64Bits: 128,
  /** A float would lose some of its digits. */
  inexact: 256,
  /** `+447700900123`: a code, whatever else the column has. */
  telephone: 512,
  /** The decimal type that was asked for has too few digits. */
  beyondDecimal: 1024,
  /** `5135.`: a Read code, which points fill to five characters. */
  trailingPoint: 2048,
} as const;

export function traitsOf(plain: string): number {
  let traits = plain.startsWith('-') ? Trait.negative : 0;
  if (/^[-+]?0\d/.test(plain)) traits |= Trait.leadingZero;
  if (/^\d+\.$/.test(plain)) traits |= Trait.trailingPoint;
  if (/^[-+]?\d+$/.test(plain)) {
    if (plain.startsWith('+')) traits |= plain.length > 10 ? Trait.telephone : Trait.plus;
    if (plain.length >= 10) traits |= Trait.long;
    if (plain.length > 18 && integerOf(plain) === null) traits |= Trait.beyond64Bits;
  } else if (/^\d+[eE]\d+$/.test(plain)) traits |= Trait.bareExponent;
  else traits |= /^\d(?:\.\d{1,5})?E\+(?:09|1\d)$/.test(plain) ? Trait.shortened : Trait.fraction;
  return (plain.length > 15 || /e/i.test(plain)) && !fitsFloat(plain) ? traits | Trait.inexact : traits;
}

/** Whether the nearest float, printed to as many digits, gives these digits back. */
function fitsFloat(plain: string): boolean {
  const value = Number(plain);
  if (String(value) === plain) return true;
  const digits = significantDigits(plain);
  if (digits === '') return true;
  if (!Number.isFinite(value) || digits.length > 100) return false;
  return (
    digits === significantDigits(String(value)) ||
    digits === significantDigits(value.toPrecision(digits.length))
  );
}

function significantDigits(plain: string): string {
  const digits = plain.replace(/e.*|\D/gi, '').replace(/^0+/, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

/** The integer that a normalised number is exactly, such as `12` or `12.0`. */
export function integerOf(plain: string): Integer | null {
  const digits = /^([-+]?\d{1,40})(?:\.0*)?$/.exec(plain)?.[1];
  if (digits !== undefined) return wholeNumber(digits.length < 16 ? Number(digits) : BigInt(digits));
  const isSafe =
    Number.isSafeInteger(Number(plain)) && !(traitsOf(plain) & (Trait.shortened | Trait.inexact));
  return isSafe ? wholeNumber(Number(plain)) : null;
}
