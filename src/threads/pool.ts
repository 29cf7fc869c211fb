import { setImmediate } from 'node:timers/promises';
import { testSeam } from './count.js';
import type { Task } from './task.js';
import { type WorkerThread, workerThreads } from './worker-thread.js';

/** One to work on, and one for when that is done while this thread is busy. */
const PARTS_PER_WORKER = 2;
/** Limits the memory that is held by parts which wait for an earlier one. */
const PARTS_AHEAD_PER_THREAD = 3;

interface Job<Output> {
  isDone: boolean;
  readonly done?: Promise<unknown>;
  output(): Output | Promise<Output>;
}

/**
 * The task's output for each input, in order, from up to `threads` threads, of which this is one. Inputs are taken
 * only a few ahead of the outputs.
 *
 * No error crosses between threads. A part that fails on a worker is run again here when its turn comes, so the first
 * error is the one that a single thread would throw, with its class and its place.
 */
export async function* runInOrder<Input, Output>(
  task: Task<Input, Output>,
  inputs: Iterable<Input> | AsyncIterable<Input>,
  threads: number,
): AsyncGenerator<Output> {
  const workers = threads > 1 ? await workerThreads(threads - 1) : [];
  if (testSeam.partSize) await Promise.all(workers.map((worker) => worker.whenStarted()));
  const freeWorker = () =>
    workers
      .filter(({ isReady, load }) => isReady && load < PARTS_PER_WORKER)
      .sort((a, b) => a.load - b.load)[0];
  const jobs: Job<Output>[] = [];
  for await (const next of caught(inputs)) {
    if ('error' in next) {
      jobs.push({ isDone: true, output: () => Promise.reject(next.error) });
      break;
    }
    const worker = freeWorker();
    jobs.push(worker ? runOn(worker, task, next.input) : await runHere(task, next.input));
    const isFull = () => jobs.length >= PARTS_AHEAD_PER_THREAD * threads;
    // Workers are fed first, so that they work while the caller deals with the outputs.
    while (isFull() || (jobs[0]?.isDone && !freeWorker())) yield* outputsOf(jobs.splice(0, 1));
  }
  yield* outputsOf(jobs);
}

function runOn<Input, Output>(worker: WorkerThread, task: Task<Input, Output>, input: Input): Job<Output> {
  const job: Job<Output> = {
    isDone: false,
    output: () => task.run(input),
    done: worker.run(task, input).then((reply) => {
      job.isDone = true;
      if (!reply) return;
      job.output = () => reply.output;
      testSeam.partsDoneByWorkers++;
    }),
  };
  return job;
}

async function runHere<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Job<Output>> {
  const output = (async () => task.run(input))();
  await Promise.allSettled([output]);
  // Lets the event loop hear from the workers, and handle Ctrl-C.
  await setImmediate();
  return { isDone: true, output: () => output };
}

async function* outputsOf<Output>(jobs: Job<Output>[]): AsyncGenerator<Output> {
  for (let job = jobs.shift(); job; job = jobs.shift()) {
    await job.done;
    yield job.output();
  }
}

/** An error in making an input must wait for those of the parts before it. */
async function* caught<Input>(
  inputs: Iterable<Input> | AsyncIterable<Input>,
): AsyncGenerator<{ input: Input } | { error: unknown }> {
  try {
    for await (const input of inputs) yield { input };
  } catch (error) {
    yield { error };
  }
}
