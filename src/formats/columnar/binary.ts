// Binary values are held as text: as themselves if they are UTF-8, and else as `\x` and hexadecimal digits.
import { isUtf8 } from 'node:buffer';
import { TextPool } from '../../frame/table/text-pool.js';
import { TextVector } from '../../frame/table/vector.js';

const BACKSLASH = 0x5c;

export function binaryText(bytes: Buffer): string {
  return needsHex(bytes) ? `\\x${bytes.toString('hex')}` : bytes.toString();
}

/** The reverse of `binaryText`. */
export function binaryBytes(text: string): Buffer {
  return hexBytes(text) ?? Buffer.from(text);
}

/** Text that would be taken for the spelling of other bytes is spelt in hexadecimal itself. */
function needsHex(bytes: Buffer): boolean {
  return !isUtf8(bytes) || (bytes[0] === BACKSLASH && hexBytes(bytes.toString()) !== undefined);
}

function hexBytes(text: string): Buffer | undefined {
  if (text.length % 2 !== 0 || !/^\\x[\da-f]+$/.test(text)) return undefined;
  const bytes = Buffer.from(text.slice(2), 'hex');
  return needsHex(bytes) ? bytes : undefined;
}

/** The text for a vector whose pool holds any bytes. It is the same vector if none needs hexadecimal. */
export function fromBinary(vector: TextVector): TextVector {
  for (let code = 0; code < vector.pool.size; code++) {
    if (needsHex(bytesAt(vector.pool, code)))
      return recoded(vector, (bytes) => Buffer.from(binaryText(bytes)));
  }
  return vector;
}

/** The reverse of `fromBinary`, for a writer to copy from. */
export function toBinary(vector: TextVector): TextVector {
  return recoded(vector, (text) => (text[0] === BACKSLASH ? binaryBytes(text.toString()) : text));
}

function recoded({ codes, pool }: TextVector, convert: (bytes: Buffer) => Buffer): TextVector {
  const converted = new TextPool();
  const newCodes = codes.map((code) => {
    if (code < 0) return code;
    const bytes = convert(bytesAt(pool, code));
    return converted.addBytes(bytes, 0, bytes.length);
  });
  return new TextVector(newCodes, converted);
}

function bytesAt(pool: TextPool, code: number): Buffer {
  return pool.bytes.subarray(pool.start(code), pool.start(code + 1));
}
