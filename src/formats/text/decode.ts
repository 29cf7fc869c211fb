// Turns bytes in any encoding into UTF-8, and never lets a replacement character stand for what it could not read.
import { isAscii, isUtf8 } from 'node:buffer';
import { configurationError } from '../../errors.js';

export interface Decoder {
  /** Whole characters only. `last` is an empty chunk after all the others. */
  decode(chunk: Buffer, last: boolean): Buffer | Undecodable;
}

/** `before` is the part of the chunk that could be read. */
export interface Undecodable {
  readonly before: Buffer;
}

const BYTE_ORDER_MARKS: readonly (readonly [string, string])[] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

export function byteOrderMark(head: Buffer): { encoding: string; length: number } | undefined {
  const start = head.toString('hex', 0, 4);
  const mark = BYTE_ORDER_MARKS.find(([hex]) => start.startsWith(hex));
  return mark && { encoding: mark[1], length: mark[0].length / 2 };
}

/** Recognises UTF-16 with no byte-order mark by the zero byte in each ASCII character. */
export function utf16WithoutBom(head: Buffer): string | undefined {
  if (!head.includes(0)) return undefined;
  const sample = head.subarray(0, 512);
  const zeros = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < Math.max(2, sample.length / 5) || Math.min(even, odd) > sample.length / 50)
    return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Also accepts Python's names for encodings. */
export function canonicalEncoding(name: string): string {
  const plain = name.toLowerCase().replace(/[-_ ]/g, '');
  if (/^(?:utf8(?:sig|bom)?|u8)$/.test(plain)) return 'utf-8';
  if (/^utf(?:16|32)(?:[lb]e)?$/.test(plain)) return `utf-${plain.slice(3)}`;
  // Files said to be Latin-1 come from Windows, whose € and ’ would turn into control characters.
  return /^(?:(?:cp|windows)1252|latin1?|iso88591|ansi)$/.test(plain) ? 'windows-1252' : name;
}

export async function decoderFor(encoding: string): Promise<Decoder> {
  if (encoding === 'utf-8') return utf8Decoder();
  if (/^utf-16[lb]e$/.test(encoding)) return utf16Decoder(encoding);
  const { default: iconv } = await import('iconv-lite');
  const isKnown: boolean = iconv.encodingExists(encoding);
  if (!isKnown || /^(?:hex|base64|binary)$/i.test(encoding)) {
    throw configurationError(`unknown encoding "${encoding}"`, {
      hint: 'common ones are "utf-8", "utf-16", "windows-1252", "macroman" and "shift_jis"',
      at: ['encoding'],
    });
  }
  const decoder = iconv.getDecoder(encoding);
  return {
    decode(chunk, last) {
      const text = last ? (decoder.end() ?? '') : decoder.write(chunk);
      const bad = text.indexOf('\ufffd');
      return bad < 0 ? Buffer.from(text) : { before: Buffer.from(text.slice(0, bad)) };
    },
  };
}

function utf16Decoder(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  return {
    decode(chunk, last) {
      try {
        return Buffer.from(decoder.decode(chunk, { stream: !last }));
      } catch {
        return { before: Buffer.from(new TextDecoder(encoding).decode(chunk).split('\ufffd')[0] ?? '') };
      }
    },
  };
}

function utf8Decoder(): Decoder {
  return {
    decode(chunk) {
      if (isUtf8(chunk)) return chunk;
      const replaced = Buffer.from(chunk.toString());
      return {
        before: chunk.subarray(
          0,
          chunk.findIndex((byte, at) => byte !== replaced[at]),
        ),
      };
    },
  };
}

/** Moves a UTF-8 sequence that the end of a chunk may have cut to the next chunk. Ends with an empty chunk. */
export async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  for await (const next of chunks) {
    const chunk = held.length > 0 ? Buffer.concat([held, next]) : next;
    let end = chunk.length;
    for (let back = 1; back <= 3; back++) {
      const byte = chunk[chunk.length - back] ?? 0;
      if (byte >= 0xc0 && back < sequenceLength(byte)) end -= back;
      if (byte < 0x80 || byte >= 0xc0) break;
    }
    held = Buffer.from(chunk.subarray(end));
    if (end > 0) yield chunk.subarray(0, end);
  }
  if (held.length > 0) yield held;
  yield Buffer.alloc(0);
}

function sequenceLength(lead: number): number {
  return lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
}

/** Judges by the first character beyond ASCII, so that the size of chunks does not matter. */
export function guessEncoding(chunk: Buffer): string | undefined {
  if (isAscii(chunk)) return undefined;
  const at = chunk.findIndex((byte) => byte >= 0x80);
  return isUtf8(chunk.subarray(at, at + sequenceLength(chunk[at] ?? 0))) ? 'utf-8' : 'windows-1252';
}

/** Where a chunk that was taken for Windows-1252 holds the UTF-8 of a letter or of punctuation, or -1. */
export function indexOfUtf8(chunk: Buffer): number {
  return chunk.toString('latin1').search(/[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]/);
}
