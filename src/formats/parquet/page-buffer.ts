/** Where one page after another is put together. Fresh memory for each would cost more than encoding it. */
export class PageBuffer {
  private bytes = Buffer.alloc(0);
  private length = 0;

  /** The next bytes of the page, for the caller to fill. */
  extend(more: number): Buffer {
    const start = this.length;
    this.length += more;
    if (this.length > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes.subarray(0, start)], this.length);
    return this.bytes.subarray(start, this.length);
  }

  append(bytes: Uint8Array): void {
    this.extend(bytes.length).set(bytes);
  }

  /** The page, which the next overwrites. */
  take(): Uint8Array {
    const page = this.bytes.subarray(0, this.length);
    this.length = 0;
    return page;
  }
}
