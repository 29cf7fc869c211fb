import { calendarDateOf } from '../../expression/time.js';
import { Byte } from '../text/byte.js';

/** Room for any number or date that is written here, and a separator. */
const SHORT_BYTES = 40;
const BILLION = 1e9;

/** A growing buffer of CSV bytes, with ways to add values that make no strings. */
export class Output {
  bytes = Buffer.allocUnsafe(1 << 16);
  length = 0;

  reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + more));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    const { bytes, length } = this;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit > 0x7f) {
        this.length += bytes.write(text, length);
        return;
      }
      bytes[length + at] = unit;
    }
    this.length += text.length;
  }

  /** Copies UTF-8, in quotes if `isQuoted` or if `special` marks one of its bytes. */
  field(source: Uint8Array, start: number, end: number, special: Uint8Array, isQuoted: boolean): void {
    this.reserve(2 * (end - start) + 2);
    const { bytes } = this;
    let to = this.length;
    let from = start;
    for (; from < end && !isQuoted; from++) {
      const byte = source[from] ?? 0;
      if (special[byte]) break;
      bytes[to++] = byte;
    }
    if (from < end || isQuoted) {
      to = this.length;
      bytes[to++] = Byte.quote;
      for (from = start; from < end; from++) {
        const byte = source[from] ?? 0;
        bytes[to++] = byte;
        if (byte === Byte.quote) bytes[to++] = Byte.quote;
      }
      bytes[to++] = Byte.quote;
    }
    this.length = to;
  }

  /** A safe integer. */
  integer(value: number): void {
    this.reserve(SHORT_BYTES);
    if (value < 0) this.bytes[this.length++] = Byte.minus;
    const size = Math.abs(value);
    if (size < BILLION) this.digits(size | 0, digitCount(size));
    else {
      const low = size % BILLION;
      const high = (size - low) / BILLION;
      this.digits(high | 0, digitCount(high));
      this.digits(low | 0, 9);
    }
  }

  /** Writes a float that has at most four decimals, as most do, and says whether it had. */
  shortFloat(value: number, point: number): boolean {
    const size = Math.abs(value);
    const scaled = Math.round(size * 1e4);
    if (!(size < BILLION && scaled / 1e4 === size)) return false;
    this.reserve(SHORT_BYTES);
    if (value < 0) this.bytes[this.length++] = Byte.minus;
    const whole = size | 0;
    this.digits(whole, digitCount(whole));
    const decimals = (scaled - whole * 1e4) | 0;
    if (decimals === 0) return true;
    this.bytes[this.length++] = point;
    this.digits(decimals, 4);
    while (this.bytes[this.length - 1] === Byte.zero) this.length--;
    return true;
  }

  /** Writes a date of the years 0 to 9999, and says whether it was one. */
  date(days: number): boolean {
    const { year, month, day } = calendarDateOf(days);
    if (!(year >= 0 && year <= 9999)) return false;
    this.reserve(SHORT_BYTES);
    this.digits(year | 0, 4);
    this.pair(Byte.minus, month);
    this.pair(Byte.minus, day);
    return true;
  }

  /** A mark and two digits, after `date`. */
  pair(mark: number, value: number): void {
    this.bytes[this.length++] = mark;
    this.digits(value | 0, 2);
  }

  private digits(value: number, count: number): void {
    const { bytes, length } = this;
    for (let at = length + count - 1, rest = value; at >= length; at--) {
      const tenth = (rest / 10) | 0;
      bytes[at] = Byte.zero + rest - tenth * 10;
      rest = tenth;
    }
    this.length += count;
  }
}

function digitCount(value: number): number {
  let count = 1;
  for (let limit = 10; value >= limit; limit *= 10) count++;
  return count;
}
