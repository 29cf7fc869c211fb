import type { Packed } from './messages.js';

/**
 * Work that any thread can do. `run` must depend on its input alone, and change nothing else: it may be run twice.
 *
 * Both input and output are plain data and vectors, and a Buffer arrives as a Uint8Array. An input's arrays are copied,
 * unless they are shared memory, and one that holds anything else stays on this thread. An output's buffers are moved,
 * so keep none of them.
 */
export interface Task<Input, Output> {
  /** Its key in `TASKS`, in worker.ts. */
  readonly name: string;
  run(input: Input): Output | Promise<Output>;
}

export interface Request {
  readonly name: string;
  readonly input: Packed;
}

/** A worker says `ready` once, and then answers each request in turn. */
export type Reply<Output> = 'ready' | 'failed' | { readonly output: Output };
