import { Console } from 'node:console';
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { decodeArgument } from '../dvc/shell.js';
import { type ErrorKind, messageOf, StagerunError } from '../errors.js';
import * as library from '../index.js';
import { openPlanner } from '../run/open-planner.js';
import { type Cli, withExamples } from './command.js';
import { commands } from './commands.js';
import type { Logger } from './logger.js';

export const EXIT_CODES: Readonly<Record<ErrorKind, number>> = { validation: 1, configuration: 2, run: 3 };

interface GlobalOptions {
  readonly params: string;
  readonly logLevel: string;
  readonly logFile?: string;
}

/** Gives the exit code. */
export async function runProgram(args: readonly string[], log: Logger): Promise<number> {
  const program = createProgram(log);
  let exitCode = 0;
  const cli: Cli = {
    log,
    get paramsFile() {
      return program.opts<GlobalOptions>().params;
    },
    planner: async () => openPlanner(cli.paramsFile, cli.loadLibrary),
    loadLibrary: async () => library,
    print: (text) => cli.printAsIs(log.gate.text(text)),
    printAsIs(text) {
      log.endProgress();
      process.stdout.write(text);
    },
    exitWith(code) {
      exitCode = code;
    },
  };
  for (const addCommand of commands) addCommand(program, cli);
  try {
    await log.gate.guard(() => program.parseAsync(args.map(decodeArgument), { from: 'user' }));
    return exitCode;
  } catch (error) {
    return report(error, log);
  } finally {
    log.endProgress();
  }
}

function createProgram(log: Logger): Command {
  const program = new Command('stagerun')
    .description(manifest.description)
    .version(manifest.version)
    .option(
      '--params <file>',
      'the file that describes the stages; their paths are relative to it',
      'params.yaml',
    )
    .option('--log-level <level>', 'debug, info, warning or error', 'info')
    .option('--log-file <file>', 'append the log to this file too')
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('(add --help to see the usage)')
    .configureOutput({ outputError: (text, write) => write(log.gate.text(text)) })
    .exitOverride()
    .hook('preAction', (_, command) => {
      // Users' modules may print as they load, and what other commands print is read by programs.
      if (command.name() !== 'run') globalThis.console = new Console(process.stderr);
      const { logLevel, logFile } = program.opts<GlobalOptions>();
      log.setLevel(logLevel);
      if (logFile !== undefined) log.appendTo(logFile);
    });
  return withExamples(
    program,
    'stagerun init visits.csv',
    'stagerun run visits',
    'stagerun update-all -y && dvc repro',
  );
}

function report(error: unknown, log: Logger): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_CODES.configuration;
  if (error instanceof StagerunError) {
    for (const problem of error.problems) log.error(problem);
    return EXIT_CODES[error.kind];
  }
  log.error({
    message: `stagerun failed unexpectedly: ${messageOf(error)}`,
    hint: 'please report this, with the output of --log-level debug',
  });
  if (error instanceof Error && error.stack) log.debug(error.stack);
  return EXIT_CODES.run;
}
