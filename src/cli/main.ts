import { codeOf, messageOf, type Problem } from '../errors.js';
import { Logger } from './logger.js';
import { EXIT_CODES, runProgram } from './program.js';
import { strayProblem } from './stray-error.js';

const GRACE_MILLIS = 2000;
const log = new Logger();

// Users' modules may call Date's local-time methods. DVC hashes what they give.
process.env.TZ = 'UTC';

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    // A reader such as `head` has seen enough. The work goes on, and its exit code stands.
    if (codeOf(error) === 'EPIPE') return;
    process.exitCode = EXIT_CODES.run;
    if (stream === process.stdout)
      log.error({ message: `cannot write to stdout: ${messageOf(error)}`, hint: 'send it somewhere else' });
  });
}

let hasExitCode = false;

function abort(problem: Problem): void {
  hasExitCode = true;
  log.error(problem);
  process.exit(EXIT_CODES.run);
}

// Left to Node, the first would exit as a failed validation does, and the second as a success.
process.on('uncaughtException', (error) => abort(strayProblem(error, log.gate)));
function abortAsStalled(): void {
  if (hasExitCode) return;
  abort({
    message: 'the stage can never finish',
    hint: 'a function of yours waits for a promise that never resolves',
  });
}
// A turn later, so that a step that is waiting can report it first, with its place.
process.once('beforeExit', () => setImmediate(() => process.once('beforeExit', abortAsStalled)));
// DVC would take `process.exit(0)` for a stage that is done.
process.once('exit', () => {
  if (hasExitCode) return;
  log.error({
    message: 'a module of yours ended the process before the work was done',
    hint: 'throw an error in place of process.exit()',
  });
  process.exitCode = EXIT_CODES.run;
});

void runProgram(process.argv.slice(2), log).then((code) => {
  hasExitCode = true;
  if (code !== 0) process.exitCode = code;
  // A user's module may have left a timer or a connection open.
  process.stdout.write('', () => setTimeout(() => process.exit(), GRACE_MILLIS).unref());
});
