import type { Command } from 'commander';
import type { Planner } from '../plan/planner.js';
import type { Logger } from './logger.js';

/** What a command gets from the global options. */
export interface Cli {
  readonly log: Logger;
  readonly paramsFile: string;
  /** Reads the params file. */
  planner(): Promise<Planner>;
  /** What `import … from 'stagerun'` means in users' modules. */
  loadLibrary(): Promise<object>;
  /** To stdout, through the gate. */
  print(text: string): void;
  /** For what a program reads, and a mask would break: configuration, or JSON whose parts have passed the gate. */
  printAsIs(text: string): void;
  /** For a failure that the command has printed itself. Otherwise throw a `StagerunError`. */
  exitWith(code: number): void;
}

export type AddCommand = (program: Command, cli: Cli) => void;

export function withExamples(command: Command, ...examples: readonly string[]): Command {
  const title = examples.length === 1 ? 'Example' : 'Examples';
  return command.addHelpText('after', `\n${title}:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}
