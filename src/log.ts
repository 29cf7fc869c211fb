import { formatPosition, type Problem } from './errors.js';

/** Where the library says what it does. Only the command prints it. */
export interface Log {
  debug(message: string): void;
  info(message: string): void;
  warn(problem: Problem): void;
  /** How much of a long task is done, from 0 to 1. */
  progress(task: string, fraction: number): void;
}

export const silentLog: Log = { debug() {}, info() {}, warn() {}, progress() {} };

/** Passes on to `log` all that `changes` does not take. A spread would lose the methods of a class. */
export function logWith(log: Log, changes: Partial<Log>): Log {
  return {
    debug: (message) => log.debug(message),
    info: (message) => log.info(message),
    warn: (problem) => log.warn(problem),
    progress: (task, fraction) => log.progress(task, fraction),
    ...changes,
  };
}

/** A run finds again what the check before it found, and again for each table and item. */
export function withoutRepeatedWarnings(log: Log): Log {
  const given = new Set<string>();
  return logWith(log, {
    warn(problem) {
      const key = problem.position && `${formatPosition(problem.position)} ${problem.message}`;
      if (key && given.has(key)) return;
      if (key) given.add(key);
      log.warn(problem);
    },
  });
}
