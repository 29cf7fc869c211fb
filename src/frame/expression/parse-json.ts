import { wholeNumber } from './cast.js';
import type { Cell } from './types.js';

export const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
/** Half of a character, which no real key is. */
const WIDE = '\ud800';

/** `JSON.parse`, but an integer keeps every digit: as a bigint, or as text beyond 64 bits. */
export function parseJson(text: string): Cell {
  if (!/\d{16}/.test(text)) return JSON.parse(text);
  // Node 20 does not show a reviver the source of a number.
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    /^-?[1-9]\d{15,}$/.test(token) ? `{"${WIDE}":"${token}"}` : token,
  );
  return JSON.parse(marked, (_key, value) => {
    const digits = value?.[WIDE];
    return typeof digits === 'string' ? (wholeNumber(BigInt(digits)) ?? digits) : value;
  });
}
