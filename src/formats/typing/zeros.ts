// Whether the zeros that end a column's fractions are padding, as in prices, or may mean something, as in 250.10.

/** Longer numbers are measurements, not codes. */
export const MAX_CODE_LENGTH = 15;

export class TrailingZeros {
  /** The most decimals of a number whose last decimal is a zero. 0 if there is none. */
  padded = 0;
  /** The fewest decimals of any number but a bare zero. */
  fewest = Infinity;

  /** Takes a number as JavaScript spells it. */
  add(plain: string): void {
    if (plain.length > MAX_CODE_LENGTH || /^-?0$|[eI]/.test(plain)) return;
    const point = plain.indexOf('.');
    const decimals = point < 0 ? 0 : plain.length - point - 1;
    this.fewest = Math.min(this.fewest, decimals);
    if (plain.endsWith('0')) this.padded = Math.max(this.padded, decimals);
  }

  /** True whenever one number is spelt with more zeros than it is elsewhere. */
  get areUneven(): boolean {
    return this.padded > this.fewest;
  }
}
