import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { configurationError, messageOf, type Problem } from '../errors.js';
import { Gate } from '../gate/gate.js';
import type { Log } from '../log.js';
import { suggest } from '../messages.js';
import { type Colours, coloursFor, noColours, printable } from './colours.js';
import { problemText } from './problem-text.js';
import { ProgressBar } from './progress.js';

/** With Python's names too, which stages written for dvc-stage pass. An error is always shown. */
const LEVELS = new Map(Object.entries({ debug: 0, info: 1, warning: 2, warn: 2, error: 3, critical: 3 }));

type Level = 'debug' | 'info' | 'warning' | 'error';

/** Writes to stderr through the gate, and appends the same lines to a file if there is one. */
export class Logger implements Log {
  readonly gate = new Gate();
  private threshold = 1;
  private file: string | undefined;
  private readonly bar = new ProgressBar(process.stderr);

  setLevel(name: string): void {
    const threshold = LEVELS.get(name.toLowerCase());
    if (threshold === undefined) {
      throw configurationError(`unknown log level "${name}"`, {
        hint: suggest(name, ['debug', 'info', 'warning', 'error'], 'levels'),
      });
    }
    this.threshold = threshold;
  }

  appendTo(file: string): void {
    try {
      mkdirSync(dirname(file), { recursive: true });
      appendFileSync(file, '');
    } catch (error) {
      throw configurationError(`cannot write the log file ${file}: ${messageOf(error)}`, {
        hint: 'give --log-file another path',
      });
    }
    this.file = file;
  }

  debug(message: string): void {
    this.write('debug', (colours) => colours.dim(printable(this.gate.text(message))));
  }

  info(message: string): void {
    this.write('info', () => printable(this.gate.text(message)));
  }

  warn(problem: Problem): void {
    this.write('warning', (colours) => problemText('warning', this.gate.problem(problem), colours));
  }

  error(problem: Problem): void {
    this.write('error', (colours) => problemText('error', this.gate.problem(problem), colours));
  }

  progress(task: string, fraction: number): void {
    if (this.shows('info')) this.bar.update(printable(this.gate.text(task)), fraction);
  }

  endProgress(): void {
    this.bar.clear();
  }

  private shows(level: Level): boolean {
    return (LEVELS.get(level) ?? 0) >= this.threshold;
  }

  private write(level: Level, render: (colours: Colours) => string): void {
    if (!this.shows(level)) return;
    this.bar.clear();
    process.stderr.write(`${render(coloursFor(process.stderr))}\n`);
    const { file } = this;
    if (file === undefined) return;
    try {
      appendFileSync(file, `${new Date().toISOString()} ${render(noColours)}\n`);
    } catch (error) {
      this.file = undefined;
      this.warn({ message: `the log file ${file} is incomplete: ${messageOf(error)}` });
    }
  }
}
