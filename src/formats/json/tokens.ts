import { Byte } from '../text/byte.js';

/** The bytes that JSON gives a meaning to, beyond those of `Byte`. */
export enum Mark {
  /** Not a byte: there are no more. */
  end = -1,
  tab = 0x09,
  openList = 0x5b,
  backslash = 0x5c,
  closeList = 0x5d,
  openObject = 0x7b,
  closeObject = 0x7d,
}

export function closerOf(open: number): number {
  return open === Mark.openList ? Mark.closeList : Mark.closeObject;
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

/** The way out, for a mark where JSON has no place for it. */
export function hintFor(mark: string): string {
  if (mark === '/' || mark === '#') return 'JSON has no comments';
  if (mark === '`') return 'remove the Markdown fence around the JSON';
  if (mark === "'") return 'JSON puts text in double quotes';
  if (mark === ']' || mark === '}') return 'look for a comma before it, or a bracket of the wrong kind';
  return 'mend the line, or check the "format"';
}
