// Whether the zeros that end a column's fractions are padding, as in prices, or may mean something, as in 250.10.
import type { Field } from '../../frame/expression/types.js';
import { quoted } from '../../messages.js';
import type { DataFile } from '../format.js';

/** Longer numbers are measurements, not codes. */
export const MAX_CODE_LENGTH = 15;

export class TrailingZeros {
  /** The most decimals of a number whose last decimal is a zero. 0 if there is none. */
  padded = 0;
  /** The fewest decimals of any number but a bare zero. */
  fewest = Infinity;
  /** The most decimals of any number. Infinity if one is too long for a code, or has an exponent. */
  most = 0;

  /** Takes a number as JavaScript spells it. */
  add(plain: string): void {
    if (/^-?0$/.test(plain)) return;
    if (plain.length > MAX_CODE_LENGTH || /[eEI]/.test(plain)) {
      this.most = Infinity;
      return;
    }
    const point = plain.indexOf('.');
    const decimals = point < 0 ? 0 : plain.length - point - 1;
    this.fewest = Math.min(this.fewest, decimals);
    this.most = Math.max(this.most, decimals);
    if (plain.endsWith('0')) this.padded = Math.max(this.padded, decimals);
  }

  /** True whenever one number is spelt with more zeros than it is elsewhere. */
  get areUneven(): boolean {
    return this.padded > this.fewest;
  }

  /** Whether all have one count of decimals, as prices do and some codes. */
  get areAligned(): boolean {
    return this.fewest === this.most && this.most !== Infinity;
  }
}

/**
 * The price 250.00 cannot be told from the code 250.00, so the log says that the zeros are dropped on writing.
 * `logged` collects the columns already mentioned.
 */
export function droppedZerosLine(
  fields: readonly Field[],
  { name, format, options }: Omit<DataFile, 'path'>,
  logged: Set<string>,
): string | undefined {
  const padded = fields.filter((field) => field.fixedDecimals !== undefined && !logged.has(field.name));
  const isText = format === 'csv' || format === 'tsv';
  if (padded.length === 0 || options.float_format !== undefined) return undefined;
  for (const field of padded) logged.add(field.name);
  const decimals = Math.max(...padded.map(({ fixedDecimals = 0 }) => fixedDecimals));
  const pattern = isText ? `; for amounts, float_format: "%.${decimals}f" under "write" does` : '';
  return `${name}: the trailing zeros of ${quoted(padded.map((field) => field.name))} are not written (for codes, "dtype" str under "load" keeps them${pattern})`;
}
