// The threads of the built command and library, on a file that is really large enough for them.
import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { cliPath } from '../support/cli.js';
import { folderWith, textIn } from '../support/folder.js';

const COPIES = 40_000;
const PARAMS = `total:
  load: {path: a.csv}
  transformations: [{id: rollup, values: {sum: d => op.sum(d.n)}}]
  write: {path: out.csv}`;

/** Prints how many workers started. It does `onReply` for each of their messages. */
const watcher = (onReply: string) => `
  const threads = require('node:worker_threads');
  let count = 0;
  process.on('worker', (worker) => {
    count++;
    worker.on('message', (reply) => { ${onReply} });
  });
  process.on('exit', () => threads.isMainThread && console.log(count));`;

function run(args: string[], { copies = COPIES, onReply = '', preload = '', threads = '2' } = {}) {
  const folder = folderWith({
    'params.yaml': PARAMS,
    'a.csv': `n,note\n${`3,"${'x'.repeat(450)}\n${'y'.repeat(450)}"\n`.repeat(copies)}`,
    'watch.cjs': watcher(onReply) + preload,
  });
  const { status, stdout, stderr } = spawnSync(process.execPath, ['-r', './watch.cjs', ...args], {
    cwd: folder,
    env: { ...process.env, STAGERUN_THREADS: threads },
    encoding: 'utf8',
  });
  const output = status === 0 ? textIn(folder, 'out.csv') : undefined;
  return { status, workers: stdout.trim(), stderr, output };
}

const command = [cliPath, 'run', 'total'];
const library = [
  '--input-type=module',
  '-e',
  `const { runStage } = await import((await import('node:url')).pathToFileURL(process.argv[1]));
   await runStage('total');
   setImmediate(() => process.getActiveResourcesInfo().includes('MessagePort') && process.exit(9));`,
  resolve('dist/index.js'),
];
const done = { status: 0, output: `sum\n${3 * COPIES}\n` };

test.each([
  ['command', command],
  ['library', library],
])('the %s starts a worker for a large file, which does not hold the process', (_, args) => {
  expect(run(args, { onReply: "if (reply === 'failed') process.exit(8);" })).toMatchObject({
    ...done,
    workers: '1',
  });
});

test('a small file starts none', () => {
  expect(run(command, { copies: 1000 })).toMatchObject({ status: 0, workers: '0' });
});

test('the work is finished on one thread if a worker cannot start, or ends', () => {
  const cannotStart = "threads.Worker = function () { throw new Error('no threads'); };";
  expect(run(command, { preload: cannotStart })).toMatchObject({ ...done, workers: '0' });
  expect(run(command, { onReply: 'setTimeout(() => worker.terminate(), 5);' })).toMatchObject({
    ...done,
    workers: '1',
  });
});

test('a wrong STAGERUN_THREADS is a mistake of configuration', () => {
  const { status, stderr } = run(command, { copies: 10, threads: 'all' });
  expect(status).toBe(2);
  expect(stderr).toContain('STAGERUN_THREADS must be a whole number from 1 to 999, but is "all"');
});
