// Calls on text that can be answered from its bytes, with no string made for each value.
import type { Typed } from '../../frame/expression/tree.js';
import type { Cell } from '../../frame/expression/types.js';
import type { TextPool } from '../../frame/table/text-pool.js';
import { TextVector, type Vector } from '../../frame/table/vector.js';

type FastPath = (pool: TextPool, start: number, end: number) => Cell;

/** For the length or the integer of a text column: reads a row from its bytes, or gives null to leave it to the scalar. */
export function readerOfBytes(part: Typed, vector: Vector): ((row: number) => Cell) | undefined {
  const [text] = 'args' in part ? part.args : [];
  const fastPath = fastPathFor(part);
  if (!fastPath || text?.type !== 'string' || !(vector instanceof TextVector)) return undefined;
  const { codes, pool } = vector;
  return (row) => {
    const code = codes[row] ?? -1;
    return code < 0 ? null : fastPath(pool, pool.start(code), pool.start(code + 1));
  };
}

function fastPathFor(part: Typed): FastPath | undefined {
  if (part.kind === 'cast' && part.type === 'integer') return plainDigits;
  return part.kind === 'call' && part.name === 'length' ? codePoints : undefined;
}

function plainDigits({ bytes }: TextPool, start: number, end: number): number | null {
  if (start === end || end - start > 15) return null;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] ?? 0) - 48;
    if (digit < 0 || digit > 9) return null;
    value = value * 10 + digit;
  }
  return value;
}

/** The bytes, less those that continue a character. */
function codePoints({ bytes, words }: TextPool, start: number, end: number): number {
  let at = start;
  while (at + 4 <= end && (words.getInt32(at, true) & 0x80808080) === 0) at += 4;
  let count = end - start;
  for (; at < end; at++) if (((bytes[at] ?? 0) & 0xc0) === 0x80) count--;
  return count;
}
