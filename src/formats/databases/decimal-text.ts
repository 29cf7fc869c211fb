// Exact numbers whose digits no declared type bounds. They stream as text, and get their type from all of them.
import type { Problem } from '../../errors.js';
import { type ColumnType, decimalType, fitsInteger, MAX_DIGITS } from '../../frame/expression/types.js';

export class DecimalText {
  private whole = 0;
  private scale = 0;
  /** Without the zeros at the end. */
  private neededScale = 0;
  private fitsNoType = false;

  /** Takes plain digits, with a sign and a point or without. Anything else, such as `Infinity`, keeps the column text. */
  add(text: string): void {
    const [, whole, needed = '', zeros = ''] = /^-?(?=\d)0*(\d*)(?:\.(\d*[1-9])?(0*))?$/.exec(text) ?? [];
    if (whole === undefined || (whole.length > MAX_DIGITS && !fitsInteger(BigInt(text.replace(/\..*/, '')))))
      this.fitsNoType = true;
    this.whole = Math.max(this.whole, whole?.length ?? 0);
    this.neededScale = Math.max(this.neededScale, needed.length);
    this.scale = Math.max(this.scale, needed.length + zeros.length);
  }

  /** `string` if no number of ours holds them all. `declaredScale` stands where there are no values. */
  type(declaredScale = 0): ColumnType {
    const scale = [Math.max(this.scale, declaredScale), this.neededScale].find(
      (each) => each === 0 || this.whole + each <= MAX_DIGITS,
    );
    if (scale === undefined || this.fitsNoType) return 'string';
    return scale === 0 ? 'integer' : decimalType(MAX_DIGITS, scale);
  }
}

export function keptAsText(column: string, source: string): Problem {
  return {
    message: `column "${column}" of "${source}" is read as text, because a decimal of ${MAX_DIGITS} digits cannot hold its numbers`,
    hint: 'to compute with it, round it in the query, or accept the rounding of the "dtype" float',
  };
}
