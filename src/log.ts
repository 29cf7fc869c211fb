import type { Problem } from './errors.js';

/** Where the library says what it does. Only the command prints it. */
export interface Log {
  debug(message: string): void;
  info(message: string): void;
  warn(problem: Problem): void;
  /** How much of a long task is done, from 0 to 1. */
  progress(task: string, fraction: number): void;
}

export const silentLog: Log = { debug() {}, info() {}, warn() {}, progress() {} };
