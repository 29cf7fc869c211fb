import type { Problem } from '../errors.js';
import type { DataFile, ReadContext, ReadResult } from '../formats/format.js';
import type { LoadOptions } from '../formats/shared-options.js';
import type { Stack } from '../formats/stack/type-stack.js';
import type { Field } from '../frame/expression/types.js';
import type { LineFinder } from '../frame/origins.js';
import type { Executor, Relation } from '../frame/relation.js';
import type { Table } from '../frame/table/table.js';
import type { Log } from '../log.js';
import type { SparkSettings } from './spark-remote.js';

/** Hears how each relation is computed. */
export interface Observer {
  sql(text: string): void;
  inMemory(reason: string, inBatches: boolean): void;
  /** Of rows that a cluster must put in one partition. */
  gathers?(reason: string): void;
}

/** For an engine that runs SQL. The memory engine needs none of them. */
export interface EngineOptions {
  readonly log: Log;
  /** Such as `1GB`. By default, 80% of the machine's memory. */
  readonly memoryLimit?: string;
  /** Where the folder for spilled rows is made, if that can be written to. */
  readonly folder?: string;
  readonly spark?: SparkSettings;
  /** By default the log hears of what runs in memory, and at the debug level of the SQL. */
  readonly observer?: Observer;
  /** Whether `write` only tells the observer how it would write. */
  readonly dryRun?: boolean;
}

export interface Loaded extends Pick<ReadResult, 'lineOf' | 'convention'> {
  readonly relation: Relation;
  readonly findLines: LineFinder;
  /** Set where the rows, or their lines, may be read from the file again until the engine is closed. */
  readonly readsAgain?: boolean;
}

/** One of the files of a table. `texts` are the values of the columns that it lacks, such as those of its folders. */
export interface AlikeFile extends DataFile {
  readonly texts: readonly (readonly [column: string, value: string | null])[];
}

export interface LoadedAlike {
  /** Has the used columns of the files, and the `texts`. */
  readonly relation: Relation;
  /** Of all the columns that are loaded from the files, used or not. */
  readonly names: readonly string[];
  readonly rowCounts: readonly number[];
}

export interface UrlFile {
  /** Its path from the URL that was listed. */
  readonly below: string;
  readonly isParquet: boolean;
}

export interface UrlWrite {
  readonly warnings: readonly Problem[];
  write(): Promise<void>;
}

/** The data that only a cluster can reach. */
export interface RemoteData {
  /** The paths of the files from a URL, in no order; an empty one if it is a file. Undefined if nothing is there. */
  list(url: string): Promise<string[] | undefined>;
  /** As `list`, which must come first, for the files with no bytes that it leaves out. */
  listEmpty(url: string): Promise<string[]>;
  /** Whether a folder holds this name, which may be one that listings hide. */
  has(url: string, name: string): Promise<boolean>;
  /** A local path for each file, which only this engine can load: it may hold just a part of the bytes. */
  fetch(url: string, files: readonly UrlFile[]): Promise<string[]>;
  /** Throws if what is at a URL has changed since it was listed. */
  rejectChanges(): Promise<void>;
  /** A table of the catalog. Of the options it applies only `nrows`. */
  table(name: readonly string[], options: LoadOptions, context: ReadContext): Promise<Relation>;
  /** Finds whatever would stop a write to the URL `file.path`, and writes nothing yet. `columns` name its folders. */
  prepareWrite(file: DataFile, columns: readonly string[], relation: Relation): Promise<UrlWrite>;
}

/** Holds a stage's tables from the first read to the last write. */
export interface Engine extends Executor {
  readonly runsSql: boolean;
  load(file: DataFile, context: ReadContext): Promise<Loaded>;
  /** Takes in a table that arrives in batches of these fields, of which there may be none. `name` is for messages. */
  gather(name: string, fields: readonly Field[], batches: AsyncIterable<Table>): Promise<Relation>;
  /** Reads many files as one, where that is much quicker. They are read again until the engine is closed. */
  readonly loadAlike?: (
    files: readonly AlikeFile[],
    context: ReadContext,
  ) => Promise<LoadedAlike | undefined>;
  /** Finishes the load of a table that was stacked from several files. */
  typeStack(rows: Relation, stack: Stack, context: ReadContext): Promise<Relation>;
  write(file: DataFile, relation: Relation): Promise<void>;
  /** As `writePartitions`. Undefined where it leaves the folder to that. */
  readonly writeFolder?: (
    file: DataFile,
    columns: readonly string[],
    relation: Relation,
  ) => Promise<Problem[] | undefined>;
  readonly remote?: RemoteData;
  /** Ends the work on other machines, before `close`. Never fails. */
  readonly stop?: () => Promise<void>;
  /** Frees everything, temporary files too. Synchronous, so that it can run as the process ends. */
  readonly close?: () => void;
}
