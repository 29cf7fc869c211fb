import { statSync } from 'node:fs';
import type { DataFile } from '../../formats/format.js';
import { findFormat } from '../../formats/formats.js';
import { counted } from '../../messages.js';
import type { Engine, EngineOptions } from '../engine.js';
import { loadInBatches } from '../load-batches.js';
import { isSmallFile } from '../small-files.js';
import { NotSql } from '../sql/dialect.js';
import { type FileLayer, openFrames, sqlEngine } from '../sql/engine.js';
import { DuckDb } from './database.js';
import { duckDbDialect } from './dialect/dialect.js';
import { duckDbFileDialect } from './files/file-dialect.js';
import { loadParquet } from './files/load-parquet.js';
import { loadCsvWithDuckDb } from './files/scan-csv.js';
import { statementForCsv } from './files/write-csv.js';
import { statementForParquet } from './files/write-parquet.js';
import { openInstance, type Settings } from './instance.js';

interface DuckDbOptions extends EngineOptions, Settings {
  /** Whether even small files go through DuckDB. Our own reader and writer are quicker for them. */
  readonly evenSmallFiles?: boolean;
}

const SMALL_TABLE_ROWS = 5000;

interface SqlFormat {
  readonly load: typeof loadParquet;
  statementFor(...what: Parameters<typeof statementForCsv>): string | Promise<string>;
}

const FORMATS: Readonly<Record<string, SqlFormat>> = {
  csv: { load: loadCsvWithDuckDb, statementFor: statementForCsv },
  tsv: { load: loadCsvWithDuckDb, statementFor: statementForCsv },
  parquet: { load: loadParquet, statementFor: statementForParquet },
};

export async function openDuckDb(options: DuckDbOptions): Promise<Engine> {
  const { evenSmallFiles, dryRun } = options;
  const database = new DuckDb(await openInstance(options));
  const frames = openFrames(database, duckDbDialect, duckDbFileDialect, options);
  const files: FileLayer = {
    otherwise: 'is read whole',
    async load(file, context) {
      const status = statSync(file.path);
      if (!status.isFile() || (!evenSmallFiles && (await isSmallFile(file, (file.member ?? status).size))))
        return undefined;
      return (await loadInBatches(engine, file, context)) ?? sqlFor(file).load(frames, file, context);
    },
    async write(file, relation, fields) {
      if ((await frames.executor.count(relation)) <= (evenSmallFiles ? 0 : SMALL_TABLE_ROWS)) {
        if (dryRun) throw new NotSql(`that is quicker for up to ${counted(SMALL_TABLE_ROWS, 'row')}`);
        return undefined;
      }
      const { statementFor } = sqlFor(file);
      const statement = await statementFor(frames, file, await frames.compiler.compile(relation), fields);
      if (!dryRun) await database.run(statement);
      return true;
    },
  };
  const engine: Engine = { ...sqlEngine(frames, files, options), close: () => database.close() };
  return engine;
}

function sqlFor({ format }: DataFile): SqlFormat {
  const found = FORMATS[findFormat(format)?.name ?? ''];
  if (!found) throw new NotSql('DuckDB is used only for CSV and Parquet');
  return found;
}
