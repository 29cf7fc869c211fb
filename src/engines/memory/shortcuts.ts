// The commonest cases of the commonest calls, done without a call for each row or a string for each value.
import type { Typed } from '../../expression/tree.js';
import type { Cell } from '../../expression/types.js';
import { TextVector, type Vector } from '../../table/vector.js';

/** Source for an operation on two doubles. Where its result is not a safe integer, the scalar decides. */
const ON_DOUBLES: Readonly<Record<string, (a: string, b: string) => string>> = {
  add: (a, b) => `${a} + ${b}`,
  subtract: (a, b) => `${a} - ${b}`,
  multiply: (a, b) => `${a} * ${b} + 0`,
  quotient: (a, b) => `Math.trunc(${a} / ${b}) + 0`,
  remainder: (a, b) => `${a} - Math.trunc(${a} / ${b}) * ${b}`,
};

export function integerSource(part: Typed): ((a: string, b: string) => string) | undefined {
  return part.kind === 'call' && part.type === 'integer' ? ON_DOUBLES[part.name] : undefined;
}

type Shortcut = (bytes: Uint8Array, start: number, end: number) => Cell;

/** For the length or the integer of a text column: reads a row from its bytes, or gives null to leave it to the scalar. */
export function readerOfBytes(
  part: Typed,
  vectors: ReadonlyMap<string, Vector>,
): ((row: number) => Cell) | undefined {
  const [text] = 'args' in part ? part.args : [];
  const vector = text?.kind === 'column' && text.type === 'string' ? vectors.get(text.name) : undefined;
  const shortcut = shortcutFor(part);
  if (!shortcut || !(vector instanceof TextVector)) return undefined;
  const { codes, pool } = vector;
  return (row) => {
    const code = codes[row] ?? -1;
    return code < 0 ? null : shortcut(pool.bytes, pool.start(code), pool.start(code + 1));
  };
}

function shortcutFor(part: Typed): Shortcut | undefined {
  if (part.kind === 'cast' && part.type === 'integer') return plainDigits;
  return part.kind === 'call' && part.name === 'length' ? codePoints : undefined;
}

function plainDigits(bytes: Uint8Array, start: number, end: number): number | null {
  if (start === end || end - start > 15) return null;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] ?? 0) - 48;
    if (digit < 0 || digit > 9) return null;
    value = value * 10 + digit;
  }
  return value;
}

function codePoints(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (((bytes[at] ?? 0) & 0xc0) !== 0x80) count++;
  return count;
}
