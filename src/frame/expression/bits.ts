/** A set of whole numbers from 0, one bit each, starting with the highest bit of the first byte. As text it is base64. */
export class Bits {
  private constructor(private readonly bytes: Buffer) {}

  static none(byteCount: number): Bits {
    return new Bits(Buffer.alloc(byteCount));
  }

  static parse(text: string): Bits {
    return new Bits(Buffer.from(text, 'base64'));
  }

  set(index: number): void {
    this.bytes[index >>> 3] = (this.bytes[index >>> 3] ?? 0) | (0x80 >>> (index & 7));
  }

  has(index: number): boolean {
    return ((this.bytes[index >>> 3] ?? 0) & (0x80 >>> (index & 7))) !== 0;
  }

  toString(): string {
    return this.bytes.toString('base64');
  }
}
