import { tmpdir } from 'node:os';
import type { Executor } from '../../frame/relation.js';
import type { Log } from '../../log.js';
import { DuckDb, withoutConcealed } from './database.js';
import { duckDbDialect } from './dialect/dialect.js';
import { Compiler } from './sql/compiler.js';
import { sqlExecutor } from './sql/executor.js';
import { Session } from './sql/session.js';

export interface DuckDbOptions {
  readonly log: Log;
  /** Such as `1GB`. By default, 80% of the machine's memory. */
  readonly memoryLimit?: string;
  /** Where the temporary folder is made. */
  readonly folder?: string;
  readonly threads?: number;
}

export async function openDuckDb({
  log,
  memoryLimit,
  folder,
  threads,
}: DuckDbOptions): Promise<Executor & { close(): void }> {
  const database = await DuckDb.open(folder ?? tmpdir(), memoryLimit, threads);
  const session = new Session(database, duckDbDialect, {
    sql: (text) => log.debug(withoutConcealed(text)),
    inMemory: (reason, inBatches) => log.info(`runs in memory${inBatches ? ', in batches' : ''}: ${reason}`),
  });
  return { ...sqlExecutor(new Compiler(session)), close: () => database.close() };
}
