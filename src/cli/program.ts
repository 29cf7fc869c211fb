import { Console } from 'node:console';
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { type ErrorKind, messageOf, StagerunError } from '../errors.js';
import { type AddCommand, type Cli, withExamples } from './command.js';
import { addCheck } from './commands/check.js';
import { addGetConfig } from './commands/get-config.js';
import { addRun } from './commands/run.js';
import type { Logger } from './logger.js';
import { stdout } from './standard-streams.js';

export const EXIT_CODES: Readonly<Record<ErrorKind, number>> = { validation: 1, configuration: 2, run: 3 };

/** The commands that DVC and editors call start without the others. */
const FREQUENT = new Map<string | undefined, AddCommand>([
  ['run', addRun],
  ['check', addCheck],
  ['get-config', addGetConfig],
]);

interface GlobalOptions {
  readonly params: string;
  readonly logLevel: string;
  readonly logFile?: string;
}

interface Ending {
  readonly code: number;
  /** Whether nothing that matters can still be under way. */
  readonly mayEndAtOnce: boolean;
}

export async function runProgram(args: readonly string[], log: Logger): Promise<Ending> {
  const program = createProgram(log);
  const ending = { code: 0, mayEndAtOnce: false };
  const cli: Cli = {
    log,
    get paramsFile() {
      return program.opts<GlobalOptions>().params;
    },
    async planner() {
      const { openPlanner } = await import('../run/open-planner.js');
      return openPlanner(cli.paramsFile, cli.loadLibrary);
    },
    loadLibrary: () => import('../index.js'),
    print(text) {
      log.endProgress();
      stdout.write(text);
    },
    exitWith(code) {
      ending.code = code;
    },
    endAtOnce() {
      ending.mayEndAtOnce = true;
    },
  };
  const named = FREQUENT.get(args[0]);
  for (const addCommand of named ? [named] : (await import('./commands.js')).commands)
    addCommand(program, cli);
  try {
    await program.parseAsync(args, { from: 'user' });
    return ending;
  } catch (error) {
    return { code: report(error, log), mayEndAtOnce: false };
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
    .exitOverride()
    .hook('preAction', (_, command) => {
      // Users' modules may print as they load, and what other commands print is read by programs.
      if (command.name() !== 'run') sendConsoleToStderr();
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

/** On first use, because a console opens its stream. */
function sendConsoleToStderr(): void {
  let current: unknown;
  Object.defineProperty(globalThis, 'console', {
    configurable: true,
    get: () => (current ??= new Console(process.stderr)),
    set(replacement) {
      current = replacement;
    },
  });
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
