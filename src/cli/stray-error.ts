import { existsSync, readFileSync } from 'node:fs';
import { messageOf, type Position, type Problem } from '../errors.js';
import type { Gate } from '../gate/gate.js';

/** An error that no step caught. The process must end before an output is committed, so no table can be searched. */
export function strayProblem(error: unknown, gate: Gate): Problem {
  const position = error instanceof Error ? thrownAt(error) : undefined;
  return {
    message: `an error was thrown outside any step: ${gate.withheld(messageOf(error), position?.sourceLine)}`,
    hint: 'a function of yours may lack an "await"',
    position,
  };
}

function thrownAt({ stack = '' }: Error): Position | undefined {
  const [, file, line] = /^ +at (?:.*? \()?(.+):(\d+):\d+\)?$/m.exec(stack) ?? [];
  if (file === undefined || !existsSync(file)) return undefined;
  return {
    file,
    line: Number(line),
    sourceLine: readFileSync(file, 'utf8').split(/\r?\n/)[Number(line) - 1],
  };
}
