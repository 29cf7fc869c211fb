import { codeOf, messageOf, type Problem } from '../errors.js';
import { Logger } from './logger.js';
import { EXIT_CODES, runProgram } from './program.js';
import { stderr, stdout } from './standard-streams.js';

const GRACE_MILLIS = 2000;
const log = new Logger();

// Users' modules may call Date's local-time methods. DVC hashes what they give.
process.env.TZ = 'UTC';

for (const stream of [stdout, stderr]) {
  stream.onError = (error) => {
    // A reader such as `head` has seen enough. The work goes on, and its exit code stands.
    if (codeOf(error) === 'EPIPE') return;
    process.exitCode = EXIT_CODES.run;
    if (stream === stdout)
      log.error({ message: `cannot write to stdout: ${messageOf(error)}`, hint: 'send it somewhere else' });
  };
}

let hasVerdict = false;

function abort(problem: Problem): void {
  hasVerdict = true;
  log.error(problem);
  process.exit(EXIT_CODES.run);
}

// Left to Node, the first would exit as a failed validation does, and the second as a success.
process.on('uncaughtException', (error) =>
  abort({
    message: `an error was thrown outside any step: ${messageOf(error)}`,
    hint: 'a function of yours may lack an "await"',
  }),
);
function abortAsStalled(): void {
  if (hasVerdict) return;
  abort({
    message: 'the stage can never finish',
    hint: 'a function of yours waits for a promise that is never settled',
  });
}
// A turn later, so that a step that is waiting can report it first, with its place.
process.once('beforeExit', () => setImmediate(() => process.once('beforeExit', abortAsStalled)));
// DVC would take `process.exit(0)` for a stage that is done.
process.once('exit', () => {
  if (hasVerdict) return;
  log.error({
    message: 'a module of yours ended the process before the work was done',
    hint: 'throw an error in place of process.exit()',
  });
  process.exitCode = EXIT_CODES.run;
});

void runProgram(process.argv.slice(2), log).then(({ code, mayEndAtOnce }) => {
  hasVerdict = true;
  if (code !== 0) process.exitCode = code;
  // Left to end by itself, Node first takes its heap apart.
  if (mayEndAtOnce && !stdout.isOpen && !stderr.isOpen) process.exit();
  // A user's module may have left a timer or a connection open.
  const endSoon = () => setTimeout(() => process.exit(), GRACE_MILLIS).unref();
  if (stdout.isOpen) process.stdout.write('', endSoon);
  else endSoon();
});
