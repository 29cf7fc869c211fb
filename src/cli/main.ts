#!/usr/bin/env node
import { codeOf } from '../errors.js';
import { runProgram } from './program.js';

// Users' modules may call Date's local-time methods. DVC hashes what they give.
process.env.TZ = 'UTC';

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    // A reader such as `head` has seen enough. The work goes on, and its exit code stands.
    if (codeOf(error) !== 'EPIPE') process.exitCode = 3;
  });
}

const code = await runProgram(process.argv.slice(2));
if (code !== 0) process.exitCode = code;
