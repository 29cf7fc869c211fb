/** A set of whole numbers from 0, one bit each, starting with the highest bit of the first byte. As text it is base64. */
export class Bits {
  private constructor(private readonly bytes: Buffer) {}

  static none(byteCount: number): Bits {
    return new Bits(Buffer.alloc(byteCount));
  }

  static parse(text: string): Bits {
    return new Bits(Buffer.from(text, 'base64'));
  }

  set(place: number): void {
    this.bytes[place >>> 3] = (this.bytes[place >>> 3] ?? 0) | (0x80 >>> (place & 7));
  }

  has(place: number): boolean {
    return ((this.bytes[place >>> 3] ?? 0) & (0x80 >>> (place & 7))) !== 0;
  }

  toString(): string {
    return this.bytes.toString('base64');
  }
}
