import { statSync } from 'node:fs';
import type { DataFile, ReadContext } from '../../formats/format.js';
import { findFormat } from '../../formats/formats.js';
import type { Relation } from '../../frame/relation.js';
import type { Engine, EngineOptions, Loaded } from '../engine.js';
import { loadInBatches } from '../load-batches.js';
import { memoryEngine } from '../memory/engine.js';
import { NotSql } from '../sql/dialect.js';
import { type FileLayer, leftToUs, openFrames, sqlEngine } from '../sql/engine.js';
import { loadCsv } from '../sql/files/load-csv.js';
import { sparkDialectFor } from './dialect/dialect.js';
import type { Cluster } from './files/cluster-files.js';
import { sparkFileDialect } from './files/file-dialect.js';
import { loadAlike, loadParquet } from './files/load-parquet.js';
import { LoadedTables } from './files/loaded-tables.js';
import { scanWithSpark } from './files/scan-csv.js';
import { writeCsv } from './files/write-csv.js';
import { writeParquet, writeParquetFolder } from './files/write-parquet.js';
import { openDatabase, type SparkOptions } from './open-database.js';
import { readCatalogTable } from './remote/catalog.js';
import { UrlFiles } from './remote/url-files.js';
import { prepareUrlWrite } from './remote/write-url.js';

interface Options extends EngineOptions, SparkOptions {
  /** Whether even small text files are typed by Spark. */
  readonly evenSmallFiles?: boolean;
}

/** Typing a column of text takes Spark several jobs, in which our reader would finish a file of this size. */
const SMALL_BYTES = 1 << 23;

export async function openSpark(
  options: Options,
): Promise<Engine & Required<Pick<Engine, 'stop' | 'close'>>> {
  const { evenSmallFiles, dryRun, spark } = options;
  const database = await openDatabase(options);
  const dialect = sparkDialectFor(spark?.expose_pseudonym_key === true);
  const frames = openFrames(database, dialect, sparkFileDialect, options);
  const { compiler, session } = frames;
  const urls = new UrlFiles({ frames, database });
  const cluster: Cluster = {
    frames,
    database,
    dryRun,
    loaded: new LoadedTables(),
    urls,
    sendsUnseen: spark?.sendsUnseen || database.staging.url !== undefined,
  };

  const isSmall = (file: DataFile) =>
    !evenSmallFiles && (file.member ?? statSync(file.path)).size <= SMALL_BYTES;

  function load(file: DataFile, context: ReadContext): Promise<Loaded> {
    const kind = kindOf(file);
    if (!statSync(file.path).isFile()) throw new NotSql('it is no ordinary file');
    if (kind === 'parquet') return loadParquet(cluster, file, context);
    if (isSmall(file)) throw new NotSql('that is quicker for a small file');
    return loadCsv(frames, file, context, (...what) => scanWithSpark(cluster, ...what));
  }

  async function noted<Result extends { relation: Relation } | undefined>(result: Result): Promise<Result> {
    if (result) cluster.loaded.add(await compiler.compile(result.relation), result.relation.fields);
    return result;
  }

  const files: FileLayer = {
    otherwise: 'is read whole and sent to Spark',
    async load(file, context) {
      try {
        return await noted(await load(file, context));
      } catch (error) {
        if (!(error instanceof NotSql && urls.isFooter(file))) throw error;
        session.observer.inMemory(
          `${file.name} is fetched whole through the cluster, because ${error.message}`,
          false,
        );
        return memoryEngine.load(await urls.whole(file), context);
      }
    },
    loadInBatches: async (file, context) =>
      isSmall(file) ? undefined : loadInBatches(engine, file, context),
    async write(file, relation, fields) {
      const write = kindOf(file) === 'csv' ? writeCsv : writeParquet;
      await write(cluster, file, await compiler.compile(relation), fields);
      return true;
    },
  };
  const engine = sqlEngine(frames, files, options);
  return {
    ...engine,
    loadAlike: async (alike, context) => noted(await loadAlike(cluster, alike, context)),
    writeFolder: (file, columns, relation) =>
      writeParquetFolder(cluster, file, columns, relation).catch(leftToUs(session, file)),
    remote: {
      list: (url) => urls.list(url),
      listEmpty: (url) => urls.listEmpty(url),
      has: (url, name) => database.exists(url, name),
      fetch: (url, listed) => urls.fetch(url, listed),
      rejectChanges: () => urls.rejectChanges(),
      table: (...what) => readCatalogTable(cluster, ...what),
      prepareWrite: (...what) => prepareUrlWrite(cluster, ...what),
    },
    stop: () => database.stop(),
    close: () => database.close(),
  };
}

function kindOf({ format }: DataFile): 'csv' | 'parquet' {
  const name = findFormat(format)?.name;
  if (name === 'parquet') return name;
  if (name === 'csv' || name === 'tsv') return 'csv';
  throw new NotSql('Spark is used only for CSV and Parquet');
}
