import { statSync } from 'node:fs';
import type { DataFile, ReadContext } from '../../formats/format.js';
import { findFormat, reading, writeTable, writtenFields } from '../../formats/formats.js';
import type { Relation } from '../../frame/relation.js';
import type { Log } from '../../log.js';
import { counted } from '../../messages.js';
import type { Engine, EngineOptions, Loaded, Observer } from '../engine.js';
import { loadInBatches } from '../load-batches.js';
import { memoryEngine } from '../memory/engine.js';
import { isSmallFile } from '../small-files.js';
import { Compiler } from '../sql/compiler.js';
import { NotSql } from '../sql/dialect.js';
import { sqlExecutor } from '../sql/executor.js';
import { Session } from '../sql/session.js';
import { DuckDb, printableSql } from './database.js';
import { duckDbDialect } from './dialect/dialect.js';
import { loadCsv } from './files/load-csv.js';
import { loadParquet } from './files/load-parquet.js';
import { SqlFrames } from './files/sql-frames.js';
import { typeStackInSql } from './files/type-stack.js';
import { statementForCsv } from './files/write-csv.js';
import { statementForParquet } from './files/write-parquet.js';
import { openInstance, type Settings } from './instance.js';

interface DuckDbOptions extends EngineOptions, Settings {
  /** Whether even small files go through DuckDB. Our own reader and writer are quicker for them. */
  readonly evenSmallFiles?: boolean;
}

const SMALL_TABLE_ROWS = 5000;

interface SqlFormat {
  readonly load: typeof loadCsv;
  statementFor(...what: Parameters<typeof statementForCsv>): string | Promise<string>;
}

const FORMATS: Readonly<Record<string, SqlFormat>> = {
  csv: { load: loadCsv, statementFor: statementForCsv },
  tsv: { load: loadCsv, statementFor: statementForCsv },
  parquet: { load: loadParquet, statementFor: statementForParquet },
};

export async function openDuckDb({
  log,
  observer = logging(log),
  evenSmallFiles,
  dryRun,
  ...settings
}: DuckDbOptions): Promise<Engine> {
  const database = new DuckDb(await openInstance(settings));
  const session = new Session(database, duckDbDialect, {
    ...observer,
    sql: (text) => observer.sql(printableSql(text)),
  });
  const compiler = new Compiler(session);
  const executor = sqlExecutor(compiler);
  const frames = new SqlFrames(compiler, executor);

  function sqlFor({ format }: DataFile): SqlFormat {
    const found = FORMATS[findFormat(format)?.name ?? ''];
    if (!found) throw new NotSql('DuckDB is used only for CSV and Parquet');
    return found;
  }

  async function load(file: DataFile, context: ReadContext): Promise<Loaded> {
    const status = statSync(file.path);
    try {
      if (status.isFile() && (evenSmallFiles || !(await isSmallFile(file, (file.member ?? status).size)))) {
        const streamed = await loadInBatches(engine, file, context);
        return streamed ?? { ...(await sqlFor(file).load(frames, file, context)), readsAgain: true };
      }
    } catch (error) {
      if (!(error instanceof NotSql)) throw error;
      observer.inMemory(`${file.name} is read whole, because ${error.message}`, false);
    }
    return memoryEngine.load(file, context);
  }

  async function write(file: DataFile, relation: Relation): Promise<void> {
    const fields = writtenFields(relation.fields, file);
    try {
      if ((await executor.count(relation)) > (evenSmallFiles ? 0 : SMALL_TABLE_ROWS)) {
        const statement = await sqlFor(file).statementFor(
          frames,
          file,
          await compiler.compile(relation),
          fields,
        );
        if (!dryRun) await database.run(statement);
        return;
      }
      if (dryRun) throw new NotSql(`that is quicker for up to ${counted(SMALL_TABLE_ROWS, 'row')}`);
    } catch (error) {
      if (!(error instanceof NotSql)) throw error;
      observer.inMemory(`${file.name} is written by stagerun, because ${error.message}`, true);
    }
    if (!dryRun)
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
    close: () => database.close(),
  };
  return engine;
}

function logging(log: Log): Observer {
  return {
    sql: (text) => log.debug(text),
    inMemory: (reason, inBatches) => log.info(`runs in memory${inBatches ? ', in batches' : ''}: ${reason}`),
  };
}
