interface ArrayKind<Values> {
  new (length: number): Values;
  new (buffer: ArrayBufferLike, offset: number, length: number): Values;
  readonly BYTES_PER_ELEMENT: number;
}

/** Rounds up to where any kind of array may start, and from where shared memory is copied several times faster. */
export function aligned(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/**
 * Cuts arrays from a buffer that is used again and again, and makes new ones once that is full. V8 collects its whole
 * heap after every dozen megabytes of new arrays, however short their lives.
 */
export class Room {
  private used = 0;

  /** `bytes` must start their buffer. */
  constructor(private readonly bytes: Uint8Array = new Uint8Array()) {}

  /** It may hold anything, and lasts only until the buffer is used again. */
  array<Values>(Kind: ArrayKind<Values>, length: number): Values {
    const start = this.used;
    const end = start + aligned(length * Kind.BYTES_PER_ELEMENT);
    if (length === 0 || end > this.bytes.length) return new Kind(length);
    this.used = end;
    return new Kind(this.bytes.buffer, start, length);
  }
}

/** For arrays that are to last. */
export const NO_ROOM = new Room();
