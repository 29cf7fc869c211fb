// Binary values are held as text: as themselves if they are UTF-8, and else as `\x` and hexadecimal digits.
import { isUtf8 } from 'node:buffer';

export const BACKSLASH = 0x5c;

export function binaryText(bytes: Buffer): string {
  return needsHex(bytes) ? `\\x${bytes.toString('hex')}` : bytes.toString();
}

/** The reverse of `binaryText`. */
export function binaryBytes(text: string): Buffer {
  return hexBytes(text) ?? Buffer.from(text);
}

/** Text that would be taken for the spelling of other bytes is spelt in hexadecimal itself. */
export function needsHex(bytes: Buffer): boolean {
  return !isUtf8(bytes) || (bytes[0] === BACKSLASH && hexBytes(bytes.toString()) !== undefined);
}

function hexBytes(text: string): Buffer | undefined {
  if (text.length % 2 !== 0 || !/^\\x[\da-f]+$/.test(text)) return undefined;
  const bytes = Buffer.from(text.slice(2), 'hex');
  return needsHex(bytes) ? bytes : undefined;
}
