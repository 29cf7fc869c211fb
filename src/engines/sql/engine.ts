// What the engines that run SQL have in common. Our own readers and writers do what a database cannot.
import type { DataFile, ReadContext } from '../../formats/format.js';
import { reading, writeTable, writtenFields } from '../../formats/formats.js';
import type { Field } from '../../frame/expression/types.js';
import type { Relation } from '../../frame/relation.js';
import type { Log } from '../../log.js';
import type { Engine, EngineOptions, Loaded, Observer } from '../engine.js';
import { memoryEngine } from '../memory/engine.js';
import { Compiler } from './compiler.js';
import type { Database } from './database.js';
import { type Dialect, NotSql } from './dialect.js';
import { sqlExecutor } from './executor.js';
import type { FileDialect } from './files/file-dialect.js';
import { loadThenConvert } from './files/load-parquet.js';
import { SqlFrames } from './files/sql-frames.js';
import { typeStackInSql } from './files/type-stack.js';
import { printableSql } from './placeholders.js';
import { Session } from './session.js';

/** What a database does with files. To leave one to us, it throws `NotSql` with a reason, or gives nothing. */
export interface FileLayer {
  load(file: DataFile, context: ReadContext): Promise<Loaded | undefined>;
  /** Is tried for a file that `load` refuses. */
  loadInBatches?(file: DataFile, context: ReadContext): Promise<Loaded | undefined>;
  /** What the log says becomes of the others. */
  readonly otherwise: string;
  write(file: DataFile, relation: Relation, fields: readonly Field[]): Promise<true | undefined>;
}

export function openFrames(
  database: Database,
  dialect: Dialect,
  fileDialect: FileDialect,
  { log, observer = logging(log), memoryLimit }: EngineOptions,
): SqlFrames {
  const shown = { ...observer, sql: (text: string) => observer.sql(printableSql(text)) };
  const compiler = new Compiler(new Session(database, dialect, shown, memoryLimit));
  return new SqlFrames(compiler, sqlExecutor(compiler), fileDialect);
}

export function sqlEngine(frames: SqlFrames, files: FileLayer, { dryRun }: EngineOptions): Engine {
  const { compiler, executor, session } = frames;

  async function load(file: DataFile, context: ReadContext): Promise<Loaded> {
    try {
      const converted = session.cluster && (await loadThenConvert(engine, file, context, files.load));
      const loaded = converted ?? (await files.load(file, context));
      if (loaded) return { readsAgain: true, ...loaded };
    } catch (error) {
      if (!(error instanceof NotSql)) throw error;
      const streamed = await files.loadInBatches?.(file, context);
      const fate = streamed ? 'is read by stagerun' : files.otherwise;
      session.observer.inMemory(`${file.name} ${fate}, because ${error.message}`, streamed !== undefined);
      if (streamed) return streamed;
    }
    return memoryEngine.load(file, context);
  }

  async function write(file: DataFile, relation: Relation): Promise<void> {
    const fields = writtenFields(relation.fields, file);
    const isWritten = await files.write(file, relation, fields).catch(leftToUs(session, file));
    if (!isWritten && !dryRun)
      await writeTable(file, { fields: relation.fields, batches: () => executor.batches(relation) });
  }

  const engine: Engine = {
    ...executor,
    runsSql: true,
    load: (file, context) => reading(file, () => load(file, context)),
    gather: async (_name, fields, batches) =>
      compiler.relationOf(await session.upload(fields, batches), fields),
    typeStack: (rows, stack, context) =>
      rows.kind === 'table'
        ? memoryEngine.typeStack(rows, stack, context)
        : typeStackInSql(frames, rows, stack, context),
    write,
  };
  return engine;
}

/** Catches the reason why the database cannot write a file, and tells it. */
export function leftToUs({ observer }: Session, { name }: DataFile): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof NotSql)) throw error;
    observer.inMemory(`${name} is written by stagerun, because ${error.message}`, true);
  };
}

function logging(log: Log): Observer {
  return {
    sql: (text) => log.debug(text),
    inMemory: (reason, inBatches) => log.info(`runs in memory${inBatches ? ', in batches' : ''}: ${reason}`),
    gathers: (reason) => log.info(`runs in one partition: ${reason}`),
  };
}
