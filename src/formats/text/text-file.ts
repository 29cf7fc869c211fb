import { runError } from '../../errors.js';
import { type Log, silentLog } from '../../log.js';
import type { DataFile } from '../format.js';
import { sniff, wrongContent } from '../sniff.js';
import { type ByteSource, byteChunks } from './byte-chunks.js';
import {
  byteOrderMark,
  canonicalEncoding,
  type Decoder,
  decoderFor,
  guessEncoding,
  indexOfUtf8,
  utf16WithoutBom,
  wholeCharacters,
} from './decode.js';
import { LineCounter } from './lines.js';

const USUAL_COMPRESSION_RATIO = 5;

/** A text file in any encoding, compressed or not, as UTF-8. Its fields tell what the chunks read so far have shown. */
export class TextFile implements ByteSource {
  size = 0;
  gzip = false;
  /** Undefined while there has been nothing but ASCII. */
  encoding: string | undefined;

  constructor(
    readonly file: DataFile,
    private readonly declaredEncoding?: string,
  ) {}

  /** How much text there may be. */
  get likelyBytes(): number {
    return this.size * (this.gzip ? USUAL_COMPRESSION_RATIO : 1);
  }

  /**
   * Valid UTF-8 in whole characters, with no byte-order mark. Use or copy a chunk before asking for the next,
   * which may overwrite it. Each call starts from the beginning; guesses and progress go to `log`.
   */
  async *chunks(log: Log = silentLog): AsyncGenerator<Buffer> {
    let passed = 0;
    for await (const chunk of this.decoded(log)) {
      if (!Buffer.isBuffer(chunk)) throw await this.undecodable(passed, chunk.before);
      passed += chunk.length;
      if (chunk.length > 0) yield chunk;
    }
  }

  private async *decoded(log: Log): AsyncGenerator<ReturnType<Decoder['decode']>> {
    let decoder: Decoder | undefined;
    let isFirst = true;
    let isGuess = false;
    for await (let chunk of wholeCharacters(byteChunks(this.file, this, log))) {
      const last = chunk.length === 0;
      if (isFirst) chunk = chunk.subarray(this.inspect(chunk, log));
      isFirst = false;
      if (this.encoding === undefined) {
        this.encoding = guessEncoding(chunk);
        isGuess = this.encoding === 'windows-1252';
        if (isGuess) this.reportGuess(chunk, log);
      }
      if (this.encoding !== undefined) decoder ??= await decoderFor(this.encoding);
      const utf8At = isGuess ? indexOfUtf8(chunk) : -1;
      if (utf8At >= 0) yield { before: chunk.subarray(0, utf8At) };
      else yield decoder?.decode(chunk, last) ?? chunk;
    }
  }

  /**
   * Checks the first bytes for a wrong file type and for the encoding, and returns the length of the byte-order mark.
   */
  private inspect(head: Buffer, log: Log): number {
    const { file } = this;
    const content = sniff(head);
    if (content) throw wrongContent(file, content);
    const bom = byteOrderMark(head);
    const declared = this.declaredEncoding && canonicalEncoding(this.declaredEncoding);
    const found = bom?.encoding ?? (!declared || declared === 'utf-16' ? utf16WithoutBom(head) : undefined);
    this.encoding = found ?? (declared || undefined);
    if (found && declared && !found.startsWith(declared)) {
      log.warn({
        message: `"${file.name}" is marked as ${found.toUpperCase()}, and is read as that`,
        hint: `remove "encoding: ${this.declaredEncoding}"`,
      });
    } else if (found && !declared) {
      log.info(`${file.name}: the encoding is ${found.toUpperCase()}${bom ? ' with a byte-order mark' : ''}`);
    }
    if (!/^utf-(?:16|32)/.test(this.encoding ?? '') && isBinary(head)) {
      throw wrongContent(file, {
        kind: 'other',
        description: 'binary data, not text',
        hint: 'check its "format", and its "encoding" if it is text',
      });
    }
    return bom?.length ?? 0;
  }

  private reportGuess(chunk: Buffer, log: Log): void {
    const message = `${this.file.name}: not UTF-8, so read as Windows-1252`;
    // Western European words have a few accents. A run of non-ASCII bytes suggests another script.
    if (!/[\x80-\xff]{4}/.test(chunk.toString('latin1'))) log.info(`${message} ("encoding" sets another)`);
    else log.warn({ message: `${message}, but it looks like another script`, hint: 'set "encoding"' });
  }

  /** Lines are counted only now, by reading again, so that good files do not pay for it. */
  private async undecodable(passed: number, before: Buffer): Promise<Error> {
    const lines = new LineCounter();
    const encoding = this.encoding?.toUpperCase();
    let left = passed;
    for await (const chunk of this.decoded(silentLog)) {
      if (left <= 0 || !Buffer.isBuffer(chunk)) break;
      lines.pass(chunk.subarray(0, left));
      left -= chunk.length;
    }
    lines.pass(before);
    return runError(
      `"${this.file.name}" is read as ${encoding}, but this line is in another encoding or cut off`,
      {
        position: { file: this.file.name, line: lines.line },
        hint: 'set "encoding", such as "windows-1252", or save the whole file as UTF-8',
      },
    );
  }
}

/** Text may have an occasional zero byte, but not in its first line, and not many. */
function isBinary(head: Buffer): boolean {
  const start = head.subarray(0, 512);
  if (!start.includes(0)) return false;
  const controls = start.filter((byte) => byte > 0 && byte < 9).length;
  return controls > 2 || !/^[^\0]*[\r\n]/.test(start.toString('latin1'));
}
