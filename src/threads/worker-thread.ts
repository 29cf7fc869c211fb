import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Worker } from 'node:worker_threads';
import { findAbove } from '../yaml/find-above.js';
import { type Packed, pack, unpack } from './messages.js';
import type { Reply, Request, Task } from './task.js';

/** Long enough to serve a stage's next file with code that is already optimised. */
const IDLE_MILLISECONDS = 5000;

const running = new Set<WorkerThread>();
let hasFailed = false;

/** Starts those that are not running yet. Gives fewer, or none, where threads cannot be started. */
export async function workerThreads(count: number): Promise<WorkerThread[]> {
  const { Worker } = await import('node:worker_threads');
  const file = findAbove(dirname(fileURLToPath(import.meta.url)), 'dist/stagerun-worker.cjs');
  try {
    // The program's own flags, such as --input-type or --import, are not meant for this file.
    while (file && !hasFailed && running.size < count)
      running.add(new WorkerThread(new Worker(file, { execArgv: [] })));
  } catch {
    hasFailed = true;
  }
  return [...running].slice(0, count);
}

/** Keeps the process alive only while it owes an answer. */
export class WorkerThread {
  isReady = false;
  private readonly waiting: { answer(reply: Reply<unknown>): void }[] = [];
  private readonly started = new Promise<void>((resolve) => this.waiting.push({ answer: () => resolve() }));
  private readonly idle = setTimeout(() => this.waiting.length === 0 && this.stop(), IDLE_MILLISECONDS);

  constructor(private readonly worker: Worker) {
    const fail = () => {
      hasFailed ||= running.has(this);
      this.stop();
    };
    worker.on('message', (reply) => this.receive(reply));
    worker.on('error', fail).on('messageerror', fail).on('exit', fail).unref();
    this.idle.unref();
  }

  /** How many answers it owes. */
  get load(): number {
    return this.waiting.length;
  }

  /** Resolves too if it fails to start. */
  whenStarted(): Promise<void> {
    if (this.waiting.length > 0) this.worker.ref();
    return this.started;
  }

  /** Undefined if the input cannot be sent, the task throws or the thread ends. */
  run<Input, Output>({ name }: Task<Input, Output>, input: Input): Promise<{ output: Output } | undefined> {
    if (!this.isReady || !this.send(name, input)) return Promise.resolve(undefined);
    this.worker.ref();
    return new Promise((resolve) => {
      const answer = (reply: Reply<Output>) => resolve(typeof reply === 'string' ? undefined : reply);
      this.waiting.push({ answer });
    });
  }

  private send(name: string, input: unknown): boolean {
    try {
      const { packed, moved } = pack(input, 'keeps');
      this.worker.postMessage({ name, input: packed } satisfies Request, moved);
      return true;
    } catch {
      return false;
    }
  }

  private receive(reply: Reply<Packed>): void {
    this.isReady = running.has(this);
    this.waiting.shift()?.answer(typeof reply === 'string' ? reply : { output: unpack(reply.output) });
    if (this.waiting.length === 0) this.worker.unref();
    this.idle.refresh();
  }

  private stop(): void {
    this.isReady = false;
    running.delete(this);
    const waiting = this.waiting.splice(0);
    // Until it has ended, it may still write in the room of a part that is to be run again.
    void this.worker.terminate().then(() => {
      for (const { answer } of waiting) answer('failed');
    });
  }
}
