import { writeTable } from '../../formats/formats.js';
import type { Engine, EngineOptions } from '../engine.js';
import { memoryEngine } from '../memory/engine.js';
import { Compiler } from '../sql/compiler.js';
import { sqlExecutor } from '../sql/executor.js';
import { printableSql } from '../sql/placeholders.js';
import { Session } from '../sql/session.js';
import { sparkDialect } from './dialect/dialect.js';
import { openDatabase, type SparkOptions } from './open-database.js';

export async function openSpark(
  options: EngineOptions & SparkOptions,
): Promise<Engine & { stop(): Promise<void> }> {
  const { log, dryRun } = options;
  const observer = options.observer ?? {
    sql: (text: string) => log.debug(text),
    inMemory: (reason: string) => log.info(`runs in memory: ${reason}`),
  };
  const database = await openDatabase(options);
  const session = new Session(database, sparkDialect, {
    ...observer,
    sql: (text) => observer.sql(printableSql(text)),
  });
  const compiler = new Compiler(session);
  const executor = sqlExecutor(compiler);
  return {
    ...executor,
    runsSql: true,
    load: memoryEngine.load,
    gather: async (_name, fields, batches) =>
      compiler.relationOf(await session.upload(fields, batches), fields),
    typeStack: memoryEngine.typeStack,
    async write(file, relation) {
      if (!dryRun)
        await writeTable(file, { fields: relation.fields, batches: () => executor.batches(relation) });
    },
    stop: () => database.stop(),
    close: () => database.close(),
  };
}
