import { calendarDateOf } from '../../frame/expression/time.js';
import { bufferOf, copyBytes, dataViewOf } from '../../frame/table/word-at-a-time.js';
import { Byte } from '../text/byte.js';
import { FloatDigits } from './float-digits.js';

enum Size {
  /** Enough bytes for any number or datetime that is written here. */
  short = 40,
  knownDates = 1 << 15,
}

/** A growing buffer of CSV bytes, with ways to add values that make no strings. */
export class Output {
  bytes: Buffer;
  length = 0;
  private words: DataView;
  /** A cache of recent dates, in pairs: the days, and the digits of year, month and day as one number. */
  private readonly dates = new Int32Array(2 * Size.knownDates);
  private readonly found = new FloatDigits();

  /** Writes in `room` for as long as that is enough. */
  constructor(room: Uint8Array = new Uint8Array()) {
    this.bytes = bufferOf(room);
    this.words = dataViewOf(this.bytes);
  }

  byte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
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

  copy(source: DataView, start: number, end: number): void {
    this.reserve(end - start);
    copyBytes(source, start, this.words, this.length, end - start);
    this.length += end - start;
  }

  copyDoublingQuotes(source: Uint8Array, start: number, end: number): void {
    this.reserve(2 * (end - start));
    const { bytes } = this;
    let { length } = this;
    for (let at = start; at < end; at++) {
      const byte = source[at] ?? 0;
      bytes[length++] = byte;
      if (byte === Byte.quote) bytes[length++] = byte;
    }
    this.length = length;
  }

  /** A safe integer. */
  integer(value: number): void {
    this.reserve(Size.short);
    if (value < 0) this.bytes[this.length++] = Byte.minus;
    const size = Math.abs(value);
    if (size < 1e8) {
      this.belowHundredMillion(size | 0);
      return;
    }
    const high = Math.floor(size / 1e8);
    const low = (size - high * 1e8) | 0;
    this.belowHundredMillion(high | 0);
    this.digits((low / 10_000) | 0, 4);
    this.digits(low % 10_000, 4);
  }

  /** Writes a float that has at most four decimals, as most do, and says whether it had. */
  shortFloat(value: number, point: number): boolean {
    const size = Math.abs(value);
    const scaled = Math.floor(size * 1e4 + 0.5);
    if (!(size < 1e8 && scaled / 1e4 === size)) return false;
    this.reserve(Size.short);
    if (value < 0) this.bytes[this.length++] = Byte.minus;
    const whole = size | 0;
    this.belowHundredMillion(whole);
    const decimals = (scaled - whole * 1e4) | 0;
    if (decimals === 0) return true;
    this.bytes[this.length++] = point;
    this.digits(decimals, 4);
    while (this.bytes[this.length - 1] === Byte.zero) this.length--;
    return true;
  }

  /** Writes a float with all the digits that it needs, and says whether it could. */
  longFloat(value: number, point: number): boolean {
    const { found } = this;
    if (!found.find(Math.abs(value))) return false;
    this.reserve(Size.short);
    const { bytes } = this;
    if (value < 0) bytes[this.length++] = Byte.minus;
    const start = this.length++;
    const { high, low, decimals } = found;
    for (let zeros = decimals - 16; zeros > 0; zeros--) bytes[this.length++] = Byte.zero;
    this.digits((high / 1e8) | 0, 1);
    this.digits(((high / 10_000) | 0) % 10_000, 4);
    this.digits(high % 10_000, 4);
    this.digits((low / 10_000) | 0, 4);
    this.digits(low % 10_000, 4);
    // The whole part moves back a byte, which makes room for the point.
    const pointAt = this.length - decimals - 1;
    for (let at = start; at < pointAt; at++) bytes[at] = bytes[at + 1] ?? 0;
    bytes[pointAt] = point;
    while (bytes[this.length - 1] === Byte.zero) this.length--;
    if (this.length === pointAt + 1) this.length--;
    return true;
  }

  /** Writes a date of the years 0 to 9999, and says whether it was one. */
  date(days: number): boolean {
    if (!(days >= -719_528 && days <= 2_932_896)) return false;
    const { dates } = this;
    const slot = 2 * (days & (Size.knownDates - 1));
    if (dates[slot] !== days || dates[slot + 1] === 0) {
      const { year, month, day } = calendarDateOf(days);
      dates[slot] = days;
      dates[slot + 1] = (year << 16) | (month << 8) | day;
    }
    const date = dates[slot + 1] ?? 0;
    this.reserve(Size.short);
    this.digits(date >> 16, 4);
    this.pair(Byte.minus, (date >> 8) & 0xff);
    this.pair(Byte.minus, date & 0xff);
    return true;
  }

  /** A separator and two digits, after `date`. */
  pair(separator: number, value: number): void {
    const tens = (value / 10) | 0;
    this.words.setInt32(this.length, 0x303000 | separator | (tens << 8) | ((value - tens * 10) << 16), true);
    this.length += 3;
  }

  private reserve(more: number): void {
    if (this.length + more > this.bytes.length) this.grow(more);
  }

  private grow(more: number): void {
    this.bytes = Buffer.concat([this.bytes], 2 * (this.length + more));
    this.words = dataViewOf(this.bytes);
  }

  private belowHundredMillion(value: number): void {
    const high = (value / 10_000) | 0;
    const lead = high > 0 ? high : value;
    this.digits(lead, lead < 100 ? (lead < 10 ? 1 : 2) : lead < 1000 ? 3 : 4);
    if (high > 0) this.digits(value - high * 10_000, 4);
  }

  /** The last `count` of the four digits of a number below 10,000. */
  private digits(value: number, count: number): void {
    const hundreds = (value / 100) | 0;
    const pairs = hundreds | ((value - hundreds * 100) << 16);
    // 103 / 1024 is a tenth, closely enough for both halves at once.
    const tens = (Math.imul(pairs, 103) >> 10) & 0x000f000f;
    const word = tens | ((pairs - tens * 10) << 8) | 0x30303030;
    this.words.setInt32(this.length, word >> (32 - 8 * count), true);
    this.length += count;
  }
}
