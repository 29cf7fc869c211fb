const MAX_BYTES = 1 << 25;

/**
 * Buffers for parts to put their bytes in, which are used again and again: see `Room` for why. Memory that is never
 * written costs nothing, so ask for plenty.
 */
export class Rooms {
  private readonly spare: Uint8Array[] = [];

  constructor(private readonly threads: number) {}

  /** Of at most `MAX_BYTES`. Any thread can fill it. */
  take(wantedBytes: number): Uint8Array {
    const bytes = Math.min(MAX_BYTES, wantedBytes);
    const room = this.spare.pop();
    if (room && room.length >= bytes) return room;
    return new Uint8Array(this.threads > 1 ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
  }

  /** Any piece of a buffer stands for all of it. */
  giveBack(room: Uint8Array): void {
    this.spare.push(new Uint8Array(room.buffer));
  }
}
