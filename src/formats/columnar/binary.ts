import { TextPool } from '../../frame/table/text-pool.js';
import { TextVector } from '../../frame/table/vector.js';
import { BACKSLASH, binaryBytes, binaryText, needsHex } from '../../yaml/binary-text.js';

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
