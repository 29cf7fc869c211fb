// What a worker thread runs. The build makes it `dist/stagerun-worker.cjs`.
import { on } from 'node:events';
import { type MessagePort, parentPort } from 'node:worker_threads';
import type { Reply, Request, Task } from './task.js';

const TASKS: Record<string, () => Promise<Task<unknown, unknown>>> = {
  readCsvPart: async () => (await import('../formats/csv/read-part.js')).readPart,
};

/** Smaller buffers are copied. Node cuts small Buffers from one that cannot be moved. */
const MIN_MOVED_BYTES = 1 << 17;

async function serve(port: MessagePort): Promise<void> {
  const reply = (message: Reply<unknown>) => port.postMessage(message, [...new Set(buffersIn(message))]);
  reply('ready');
  for await (const [request] of on(port, 'message')) {
    const { name, input }: Request = request;
    try {
      const task = await TASKS[name]?.();
      reply(task ? { output: await task.run(input) } : 'failed');
    } catch {
      reply('failed');
    }
  }
}

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) {
    const { buffer } = value;
    return buffer instanceof ArrayBuffer && buffer.byteLength >= MIN_MOVED_BYTES ? [buffer] : [];
  }
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(buffersIn) : [];
}

if (parentPort) void serve(parentPort);
