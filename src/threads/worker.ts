// What a worker thread runs. The build makes it `dist/stagerun-worker.cjs`.
import { on } from 'node:events';
import { type MessagePort, parentPort } from 'node:worker_threads';
import { type Packed, pack, unpack } from './messages.js';
import type { Reply, Request, Task } from './task.js';

const TASKS: Record<string, () => Promise<Task<unknown, unknown>>> = {
  readCsvPart: async () => (await import('../formats/csv/read-part.js')).readPart,
  addsNothing: async () => (await import('../formats/typing/type-part.js')).addsNothing,
  readTextPart: async () => (await import('../formats/typing/type-part.js')).readTextPart,
  writeCsvPart: async () => (await import('../formats/csv/write-part.js')).writePart,
  readParquetPart: async () => (await import('../formats/parquet/read-part.js')).readPart,
  writeParquetPart: async () => (await import('../formats/parquet/write-part.js')).writePart,
};

async function serve(port: MessagePort): Promise<void> {
  const reply = (message: Reply<Packed>, moved?: ArrayBuffer[]) => port.postMessage(message, moved);
  reply('ready');
  for await (const [request] of on(port, 'message')) {
    const { name, input }: Request = request;
    try {
      const task = await TASKS[name]?.();
      if (!task) throw new Error(`no task "${name}"`);
      const { packed, moved } = pack(await task.run(unpack(input)), 'gives');
      reply({ output: packed }, moved);
    } catch {
      reply('failed');
    }
  }
}

if (parentPort) void serve(parentPort);
