// The exchange with worker.py, over its standard input and output, so that no row ever rests in a file.
// A message is the length of its header in 4 bytes, the header `{body, sizes}` in JSON, and a binary part of each size.
// MARK comes before the first reply, and on stderr after all that each request printed.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { dirname } from 'node:path';
import type { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { onInterrupt } from '../../cleanup.js';
import { messageOf, runError, type StagerunError } from '../../errors.js';
import { findAbove } from '../../yaml/find-above.js';
import type { Mapping } from '../../yaml/mapping.js';
import { HOW_TO_GET_PYTHON } from './interpreter.js';

export interface Message {
  readonly body: Mapping;
  /** Such as tables in Arrow. */
  readonly parts: readonly Buffer[];
}

const MARK = '\0stagerun\0';
const LENGTH_BYTES = 4;
const PRINT_MILLIS = 1000;
const GRACE_MILLIS = 2000;

/** The path of one of our own Python files. */
export function shippedFile(name: string): string {
  const path = findAbove(dirname(fileURLToPath(import.meta.url)), name);
  if (path) return path;
  throw runError(`stagerun's own ${name} is missing`, { hint: 'install stagerun again' });
}

/** One running Python. Wait for a reply before the next request. */
export class PythonProcess {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly replies: ByteReader;
  /** Resolves with how it ended. */
  private readonly ended: Promise<string>;
  private hasStarted = false;
  private printed = '';
  private printsEnd: (() => void) | undefined;

  /** `searchPath` goes before Python's own. */
  constructor(
    private readonly interpreter: string,
    folder: string,
    searchPath: readonly string[],
  ) {
    const worker = shippedFile('worker.py');
    // The order of a set of text would otherwise differ from run to run, and DVC hashes what comes of it.
    const env = { PYTHONHASHSEED: '0', ...process.env, PYTHONIOENCODING: 'utf-8:backslashreplace' };
    const child = spawn(interpreter, ['-u', worker, ...searchPath], { cwd: folder, env, windowsHide: true });
    const stopListening = onInterrupt(() => child.kill('SIGKILL'));
    this.child = child;
    this.replies = new ByteReader(child.stdout);
    this.ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(messageOf(error)));
      child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
    }).finally(stopListening);
    // A write to a Python that has ended fails, and `ended` tells why.
    child.stdin.on('error', () => {});
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.printed += text;
      if (this.printed.includes(MARK, this.printed.length - text.length - MARK.length)) this.printsEnd?.();
    });
  }

  /** `show` gets whole lines of what Python prints meanwhile. `name` is what an error calls the work. */
  async exchange(
    name: string,
    body: Mapping,
    parts: readonly (readonly Uint8Array[])[],
    show: (text: string) => Promise<void>,
  ): Promise<Message> {
    const printsEnded = new Promise<void>((resolve) => {
      this.printsEnd = resolve;
    });
    const sizes = parts.map((pieces) => pieces.reduce((sum, { length }) => sum + length, 0));
    const header = Buffer.from(JSON.stringify({ body, sizes }));
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32LE(header.length);
    for (const piece of [length, header, ...parts.flat()]) this.child.stdin.write(piece);

    const replied = Promise.all([this.reply(), printsEnded]).then(([reply]) => reply);
    // A child of Python's may hold the pipes open after it has gone.
    const outcome = Promise.race([replied.catch(() => this.ended), this.ended]);
    let result: Message | string | undefined;
    while (result === undefined) {
      result = await Promise.race([outcome, setTimeout(PRINT_MILLIS, undefined, { ref: false })]);
      if (typeof result === 'string') await this.drain();
      const end = result === undefined ? this.printed.lastIndexOf('\n') + 1 : this.printed.length;
      const text = this.printed.slice(0, end).replace(MARK, '');
      this.printed = this.printed.slice(end);
      if (text !== '') await show(text);
    }
    if (typeof result === 'string') throw this.endError(name, result);
    return result;
  }

  /** Lets it finish its own files, but not wait for ever on a thread. */
  async close(): Promise<void> {
    this.child.stdin.end();
    await Promise.race([this.ended, setTimeout(GRACE_MILLIS, undefined, { ref: false })]);
    this.child.kill('SIGKILL');
    await this.ended;
    for (const stream of [this.child.stdout, this.child.stderr]) stream.destroy();
  }

  private async reply(): Promise<Message> {
    // A sitecustomize.py or a wrapper script may have printed before the worker took the pipe.
    for (let seen = ''; !this.hasStarted; this.hasStarted = seen === MARK)
      seen = (seen + (await this.replies.read(1)).toString('latin1')).slice(-MARK.length);
    const length = (await this.replies.read(LENGTH_BYTES)).readUInt32LE();
    const { body, sizes }: { body: Mapping; sizes: number[] } = JSON.parse(
      String(await this.replies.read(length)),
    );
    const parts: Buffer[] = [];
    for (const size of sizes) parts.push(await this.replies.read(size));
    return { body, parts };
  }

  /** Waits for the last words of a Python that has ended. */
  private async drain(): Promise<void> {
    const { stderr } = this.child;
    if (stderr.closed) return;
    await Promise.race([
      new Promise((resolve) => stderr.once('close', resolve)),
      setTimeout(GRACE_MILLIS, undefined, { ref: false }),
    ]);
  }

  private endError(name: string, how: string): StagerunError {
    if (!this.hasStarted)
      return runError(`${this.interpreter} did not start (${how})`, { hint: HOW_TO_GET_PYTHON });
    return runError(`Python ended while it ran ${name} (${how})`, {
      hint:
        how === 'SIGKILL'
          ? 'it may have run out of memory; "batch: true" hands it some rows at a time'
          : 'a library may have crashed, or the function called os._exit()',
    });
  }
}

class ByteReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private rest: Buffer = Buffer.alloc(0);

  constructor(stream: Readable) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  /** The bytes are at the start of their own buffer, and so aligned for any typed array. */
  async read(length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length; ) {
      if (this.rest.length === 0) {
        const next = await this.chunks.next();
        if (next.done) throw new Error('the stream has ended');
        this.rest = next.value;
      }
      const copied = this.rest.copy(bytes, done);
      this.rest = this.rest.subarray(copied);
      done += copied;
    }
    return bytes;
  }
}
