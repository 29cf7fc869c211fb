// NumPy's legacy generator (MT19937), whose stream is frozen: a seed gives here what it gives in Python.
import { rowRange } from '../../frame/table/vector.js';

/** The largest seed that NumPy takes. The smallest is 0. */
export const MAX_SEED = 2 ** 32 - 1;

const STATE_WORDS = 624;
const TWIST_DISTANCE = 397;

/** What `numpy.random.seed(seed)` starts. */
export class NumpyRandom {
  private readonly state = new Int32Array(STATE_WORDS);
  private used = STATE_WORDS;

  constructor(seed: number) {
    for (let index = 0, word = seed | 0; index < STATE_WORDS; index++) {
      this.state[index] = word;
      word = (Math.imul(1_812_433_253, word ^ (word >>> 30)) + index + 1) | 0;
    }
  }

  /** A whole number from 0 to `max`, both included. `max` is below 2^31. */
  upTo(max: number): number {
    if (max === 0) return 0;
    const mask = -1 >>> Math.clz32(max);
    let value = this.nextWord() & mask;
    while (value > max) value = this.nextWord() & mask;
    return value;
  }

  /** From 0 up to 1, as `numpy.random.random`. */
  fraction(): number {
    return ((this.nextWord() >>> 5) * 2 ** 26 + (this.nextWord() >>> 6)) / 2 ** 53;
  }

  /** The numbers from 0 up to `count`, in the order in which `numpy.random.shuffle` leaves them. */
  permutation(count: number): Int32Array {
    const order = rowRange(0, count);
    for (let last = count - 1; last > 0; last--) {
      const other = this.upTo(last);
      const moved = order[other] ?? 0;
      order[other] = order[last] ?? 0;
      order[last] = moved;
    }
    return order;
  }

  private nextWord(): number {
    if (this.used === STATE_WORDS) this.twist();
    let word = this.state[this.used++] ?? 0;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return word ^ (word >>> 18);
  }

  private twist(): void {
    const { state } = this;
    for (let index = 0; index < STATE_WORDS; index++) {
      const mixed =
        ((state[index] ?? 0) & 0x80000000) | ((state[(index + 1) % STATE_WORDS] ?? 0) & 0x7fffffff);
      state[index] =
        (state[(index + TWIST_DISTANCE) % STATE_WORDS] ?? 0) ^ (mixed >>> 1) ^ (-(mixed & 1) & 0x9908b0df);
    }
    this.used = 0;
  }
}
