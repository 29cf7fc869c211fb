import { type FileHandle, open } from 'node:fs/promises';
import { codeOf, messageOf, runError, StagerunError } from '../errors.js';
import { Damage } from './damage.js';
import type { DataFile } from './format.js';
import { type Content, expectContent } from './sniff.js';

const DESCRIPTIONS = { parquet: 'a Parquet file', arrow: 'an Arrow file', zip: 'an Excel workbook' };

/** An input that is read by position. */
export class BinaryFile {
  private constructor(
    private readonly handle: FileHandle,
    readonly name: string,
    readonly size: number,
    private readonly description: string,
  ) {}

  /**
   * Decoders throw all kinds of errors at damaged bytes. Those from `use` are reported as damage to the file, without
   * a library's words, which may quote it.
   */
  static async reading<Result>(
    file: DataFile,
    kind: Content['kind'] & keyof typeof DESCRIPTIONS,
    use: (input: BinaryFile) => Promise<Result>,
  ): Promise<Result> {
    expectContent(file, kind);
    const handle = await open(file.path, 'r');
    const input = new BinaryFile(handle, file.name, (await handle.stat()).size, DESCRIPTIONS[kind]);
    try {
      return await use(input);
    } catch (error) {
      const isSystem = /^E[A-Z]+$/.test(codeOf(error) ?? '') || /allocation failed/i.test(messageOf(error));
      if (error instanceof StagerunError || isSystem) throw error;
      throw input.broken(error instanceof Damage ? `damaged (${error.message})` : 'damaged');
    } finally {
      await handle.close();
    }
  }

  /** The bytes are at the start of their own buffer, and so aligned for any typed array. */
  async read(start: number, length: number): Promise<Buffer> {
    if (!(start >= 0 && length >= 0 && start + length <= this.size)) throw this.broken('cut off or damaged');
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length; ) {
      const { bytesRead } = await this.handle.read(
        bytes,
        done,
        Math.min(length - done, 2 ** 30),
        start + done,
      );
      if (bytesRead === 0) throw this.broken('cut off');
      done += bytesRead;
    }
    return bytes;
  }

  broken(fault: string): StagerunError {
    return runError(`"${this.name}" is ${this.description} that is ${fault}`, {
      hint: 'copy or download it again, or check that the program that wrote it finished',
    });
  }
}
