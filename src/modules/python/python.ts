import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { isWithin, nameIn } from '../../config/paths.js';
import { type Position, runError } from '../../errors.js';
import { checkOptions } from '../../yaml/check-options.js';
import type { Mapping } from '../../yaml/mapping.js';
import { integer, list, object, optional, text } from '../../yaml/option.js';
import { isFile } from '../javascript/resolve.js';
import { showPrinted } from '../printed.js';
import { UserCodeError } from '../user-function.js';
import { findInterpreter } from './interpreter.js';
import { type Message, PythonProcess } from './process.js';
import { isInstalled, searchPathOf } from './search-path.js';

export const problemShape = object({ message: text, hint: text });
export const failureShape = object({
  mistake: optional(problemShape, ''),
  exception: optional(text, ''),
  places: optional(list(object({ file: text, line: integer() })), ''),
});

/** The user's Python, for the params file in one folder. It starts at the first request, and serves all the others. */
export class Python {
  private process: PythonProcess | undefined;
  private lastRequest: Promise<unknown> = Promise.resolve();

  constructor(
    readonly folder: string,
    /** `stagerun.python` in the params file. */
    readonly setting?: string,
  ) {}

  /** Throws if there is none. */
  get interpreter(): string {
    return findInterpreter(this.setting, this.folder);
  }

  /**
   * `body.kind` names one of the HANDLERS in worker.py, and `name` is what messages call the work. An exception
   * becomes an error at the user's own file and line.
   */
  async request(
    name: string,
    body: Mapping & { readonly kind: string },
    parts: readonly (readonly Uint8Array[])[] = [],
  ): Promise<Message> {
    const replying = this.lastRequest.then(() => {
      this.process ??= new PythonProcess(this.interpreter, this.folder, searchPathOf(this.folder));
      return this.process.exchange(name, body, parts, showPrinted);
    });
    this.lastRequest = replying.catch(() => {});
    const reply = await replying;
    if (reply.body.failure === undefined) return reply;
    const { mistake, exception, places = [] } = checkOptions(failureShape, reply.body.failure);
    if (mistake) throw runError(`${name} ${mistake.message}`, { hint: mistake.hint });
    throw new UserCodeError('run', [
      { message: `${name} failed: ${exception}`, position: this.ownPlace(places) },
    ]);
  }

  /** A later request starts another. */
  async close(): Promise<void> {
    const { process } = this;
    this.process = undefined;
    await process?.close();
  }

  /** The innermost line in the project, or else the outermost, which is in the function that was called. */
  ownPlace(places: readonly Position[]): Position | undefined {
    const inFiles = places
      .map(({ file, line }) => ({ file: resolve(this.folder, file), line }))
      .filter(({ file }) => isFile(file));
    const own = inFiles.filter(({ file }) => !isInstalled(file));
    const place = own.findLast(({ file }) => isWithin(file, this.folder)) ?? own[0] ?? inFiles[0];
    if (!place) return undefined;
    const sourceLine = readFileSync(place.file, 'utf8').split(/\r?\n/)[place.line - 1];
    return { file: nameIn(this.folder, place.file), line: place.line, sourceLine };
  }
}
