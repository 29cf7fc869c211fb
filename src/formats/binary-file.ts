import { closeSync, fstatSync, openSync, read, readSync } from 'node:fs';
import { promisify } from 'node:util';
import { codeOf, messageOf, runError, StagerunError } from '../errors.js';
import { Damage } from './damage.js';
import type { DataFile, Member } from './format.js';
import { checkMemory } from './limits.js';
import { expectContent, HEAD_BYTES } from './sniff.js';

const DESCRIPTIONS = { parquet: 'a Parquet file', arrow: 'an Arrow file', zip: 'an Excel workbook' };

const SMALL_READ_BYTES = 1 << 16;
const readLater = promisify(read);

type Kind = keyof typeof DESCRIPTIONS;

interface Bytes {
  readonly size: number;
  /** Gives how many bytes it put at the start of `target`. */
  copy(target: Buffer, start: number): Promise<number>;
  close(): void;
}

/** An input that is read by position. */
export class BinaryFile {
  readonly name: string;
  readonly size: number;

  private constructor(
    private readonly bytes: Bytes,
    readonly file: DataFile,
    private readonly description: string,
  ) {
    this.name = file.name;
    this.size = bytes.size;
  }

  static async open(file: DataFile, kind: Kind): Promise<BinaryFile> {
    const bytes = file.member ? await unpacked(file.member, file.name) : onDisk(file.path);
    const input = new BinaryFile(bytes, file, file.format === 'zip' ? 'a zip file' : DESCRIPTIONS[kind]);
    try {
      const head = Buffer.alloc(HEAD_BYTES);
      expectContent(file, kind, head.subarray(0, await bytes.copy(head, 0)));
      return input;
    } catch (error) {
      input.close();
      throw error;
    }
  }

  static async reading<Result>(
    file: DataFile,
    kind: Kind,
    use: (input: BinaryFile) => Promise<Result>,
  ): Promise<Result> {
    const input = await BinaryFile.open(file, kind);
    try {
      return await use(input);
    } catch (error) {
      throw input.blamed(error);
    } finally {
      input.close();
    }
  }

  close(): void {
    this.bytes.close();
  }

  /**
   * Decoders throw all kinds of errors at damaged bytes. They are reported as damage to the file, without a library's
   * words, which may quote it.
   */
  blamed(error: unknown): unknown {
    const isSystem = /^E[A-Z]+$/.test(codeOf(error) ?? '') || /allocation failed/i.test(messageOf(error));
    if (error instanceof StagerunError || isSystem) return error;
    return this.broken(error instanceof Damage ? `damaged (${error.message})` : 'damaged');
  }

  /** The bytes are at the start of their own buffer, and so aligned for any typed array. */
  async read(start: number, length: number): Promise<Buffer> {
    if (!(start >= 0 && length >= 0 && start + length <= this.size)) throw this.broken('cut off or damaged');
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length; ) {
      const count = await this.bytes.copy(bytes.subarray(done, done + 2 ** 30), start + done);
      if (count === 0) throw this.broken('cut off');
      done += count;
    }
    return bytes;
  }

  broken(fault: string): StagerunError {
    return runError(`"${this.name}" is ${this.description} that is ${fault}`, {
      hint: 'copy or download it again, or check that the program that wrote it finished',
    });
  }
}

/** For a small read, waiting on another thread takes longer than the read. A large one lets Ctrl-C in. */
function onDisk(path: string): Bytes {
  const descriptor = openSync(path, 'r');
  return {
    size: fstatSync(descriptor).size,
    copy: async (target, start) =>
      target.length < SMALL_READ_BYTES
        ? readSync(descriptor, target, 0, target.length, start)
        : (await readLater(descriptor, target, 0, target.length, start)).bytesRead,
    close: () => closeSync(descriptor),
  };
}

/** Compressed bytes cannot be read by position, so all are held. */
async function unpacked(member: Member, name: string): Promise<Bytes> {
  checkMemory(name, member.size);
  const whole = Buffer.allocUnsafeSlow(member.size);
  let size = 0;
  for await (const chunk of member.chunks()) size += chunk.copy(whole, size);
  return { size, copy: async (target, start) => whole.copy(target, 0, start, size), close() {} };
}
