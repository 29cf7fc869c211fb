import { Byte } from '../text/byte.js';

/** JSON's one-byte tokens, apart from those in `Byte`. */
export enum Token {
  /** Not a byte: the end of the input. */
  end = -1,
  tab = 0x09,
  openList = 0x5b,
  backslash = 0x5c,
  closeList = 0x5d,
  openObject = 0x7b,
  closeObject = 0x7d,
}

export function closerOf(open: number): number {
  return open === Token.openList ? Token.closeList : Token.closeObject;
}

export function digitsEnd(bytes: Uint8Array, start: number): number {
  let end = start;
  for (let byte = bytes[end] ?? 0; byte >= 0x30 && byte <= 0x39; byte = bytes[end] ?? 0) end++;
  return end;
}

/** A letter, a digit, or one of `+-.`. */
export function isWordByte(byte = 0): boolean {
  const lower = byte | 0x20;
  return (
    (lower >= 0x61 && lower <= 0x7a) || (byte >= 0x2b && byte <= 0x39 && byte !== Byte.comma && byte !== 0x2f)
  );
}

/** The hint for a character that JSON does not allow where it was found. */
export function hintFor(char: string): string {
  if (char === '/' || char === '#') return 'JSON has no comments';
  if (char === '`') return 'remove the Markdown fence around the JSON';
  if (char === "'") return 'JSON puts text in double quotes';
  if (char === ']' || char === '}') return 'look for a comma before it, or a bracket of the wrong kind';
  return 'fix the line, or check the "format"';
}
