import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { environment, python, runIn } from './tools.js';

/** A first run this long counts: the caches that it fills save a second at most. */
const LONG_SECONDS = 15;
/** A contender that has taken this long in all is not run again. */
const ENOUGH_SECONDS = 45;

/** Warms each contender up, checks that their outputs agree, and times them in turn, so that a slow minute falls on all. */
export function race(contenders, repeats) {
  const runs = contenders.map((contender) =>
    [measure(contender)].filter(({ seconds }) => seconds > LONG_SECONDS),
  );
  compare(contenders.filter(({ output }) => output));
  for (let round = 0; round < repeats; round++) {
    for (const [index, own] of runs.entries()) {
      const spent = own.reduce((sum, { seconds }) => sum + seconds, 0);
      if (own.length === round && spent < ENOUGH_SECONDS) own.push(measure(contenders[index]));
    }
  }
  return runs.map((own) => ({
    runs: own.length,
    seconds: median(own.map((run) => run.seconds)),
    cpuSeconds: median(own.map((run) => run.cpuSeconds)),
    megabytes: median(own.map((run) => run.megabytes)),
  }));
}

function compare(contenders) {
  if (contenders.length < 2) return;
  const flags = [
    ...(contenders.some(({ hasOwnTypes }) => hasOwnTypes) ? ['--any-types'] : []),
    ...contenders.flatMap(({ hasOwnOrder, output }) => (hasOwnOrder ? ['--any-order', output] : [])),
  ];
  const outputs = contenders.map(({ output }) => output);
  runIn('.', python, join(import.meta.dirname, 'compare.py'), ...flags, ...outputs);
}

export function measure({ folder, command, output }) {
  if (output) {
    rmSync(output, { recursive: true, force: true });
    mkdirSync(output, { recursive: true });
  }
  const { status, stdout, stderr } = spawnSync(
    python,
    [join(import.meta.dirname, 'measure.py'), ...command],
    {
      cwd: folder,
      env: environment,
      encoding: 'utf8',
    },
  );
  if (status !== 0) throw new Error(`${command.join(' ')} failed in ${folder}:\n${stderr}`);
  return JSON.parse(stdout);
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
