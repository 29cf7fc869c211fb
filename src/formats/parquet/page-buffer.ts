import { aligned } from '../../frame/table/room.js';
import { bufferOf } from '../../frame/table/word-at-a-time.js';

/** Puts pages together, one after another, in `room` for as long as that is enough. */
export class PageBuffer {
  private bytes: Buffer;
  private start = 0;
  private end = 0;

  constructor(room: Uint8Array) {
    this.bytes = bufferOf(room);
  }

  /** The next bytes of the page, for the caller to fill. */
  extend(more: number): Buffer {
    if (this.end + more > this.bytes.length) {
      const begun = this.bytes.subarray(this.start, this.end);
      [this.bytes, this.start, this.end] = [Buffer.concat([begun], begun.length + more), 0, begun.length];
    }
    this.end += more;
    return this.bytes.subarray(this.end - more, this.end);
  }

  append(bytes: Uint8Array): void {
    this.extend(bytes.length).set(bytes);
  }

  /** Ends the page. */
  take(): Uint8Array {
    const page = this.bytes.subarray(this.start, this.end);
    this.start = this.end = aligned(this.end);
    return page;
  }
}
