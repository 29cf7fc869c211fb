import { increment } from './grouping.js';

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
const LOW = new Uint8Array(Uint16Array.of(1).buffer).indexOf(1);

/** Sorts `rows` in place by `keys[i]` for `rows[i]`, and `keys` with them. Equal keys keep their order. No key is NaN. */
export function radixSort(rows: Int32Array, keys: Float64Array): void {
  if (isAscending(keys)) return;
  const { low, high } = orderedBits(keys);
  let positions: Int32Array = new Int32Array(rows.length);
  for (let i = 0; i < positions.length; i++) positions[i] = i;
  let spare: Int32Array = new Int32Array(rows.length);
  for (const words of [low, high]) {
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (distribute(positions, spare, words, shift)) [positions, spare] = [spare, positions];
    }
  }
  const [unsortedRows, unsortedKeys] = [rows.slice(), keys.slice()];
  for (let i = 0; i < positions.length; i++) {
    rows[i] = unsortedRows[positions[i] ?? 0] ?? 0;
    keys[i] = unsortedKeys[positions[i] ?? 0] ?? 0;
  }
}

function isAscending(keys: Float64Array): boolean {
  for (let i = 1; i < keys.length; i++) if ((keys[i] ?? 0) < (keys[i - 1] ?? 0)) return false;
  return true;
}

/** The two halves of each double, changed so that they sort as unsigned numbers in the order of the doubles. */
function orderedBits(keys: Float64Array): { low: Int32Array; high: Int32Array } {
  const halves = new Int32Array(keys.buffer, keys.byteOffset, keys.length * 2);
  const low = new Int32Array(keys.length);
  const high = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) {
    const upper = keys[i] === 0 ? 0 : (halves[2 * i + 1 - LOW] ?? 0);
    const flip = upper >> 31;
    low[i] = (halves[2 * i + LOW] ?? 0) ^ flip;
    high[i] = upper ^ (flip | (1 << 31));
  }
  return { low, high };
}

/** One pass. Gives false, and moves nothing, where every key has the same digit. */
function distribute(from: Int32Array, to: Int32Array, words: Int32Array, shift: number): boolean {
  const ends = new Int32Array(DIGIT_MASK + 1);
  for (let i = 0; i < words.length; i++) increment(ends, ((words[i] ?? 0) >>> shift) & DIGIT_MASK);
  if (ends.includes(words.length)) return false;
  for (let digit = 1; digit <= DIGIT_MASK; digit++) increment(ends, digit, ends[digit - 1]);
  for (let i = from.length - 1; i >= 0; i--) {
    const position = from[i] ?? 0;
    to[increment(ends, ((words[position] ?? 0) >>> shift) & DIGIT_MASK, -1)] = position;
  }
  return true;
}
